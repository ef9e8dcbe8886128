embed = [python, files('../scripts/embed.py'), '@OUTPUT@']

embedded_data = [
  custom_target(
    output: 'embedded_profiles.c',
    input: ['profiles/classic.json'],
    command: [embed, 'EMBEDDED_PROFILES', '@INPUT@'],
  ),
  custom_target(
    output: 'embedded_catalogue.c',
    input: 'catalogue.json',
    command: [embed, 'EMBEDDED_CATALOGUE', '@INPUT@'],
  ),
]
