# Cooks art/ into build/textures/. Run: cmake -B build && cmake --build build
cmake_minimum_required(VERSION 3.21)
project(game NONE)

find_package(burnish REQUIRED)
burnish_cook(cook_art MATERIALS art OUTPUT textures OPTIONS --quality fast)
