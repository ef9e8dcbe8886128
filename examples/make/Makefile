# Cooks art/ into textures/. Run: make
textures.stamp:
	burnish cook art -o textures --quiet --stamp $@ --depfile $@.d

-include textures.stamp.d
