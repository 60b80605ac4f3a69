# A project of its own, which builds against an installed Frusta.
cmake_minimum_required(VERSION 3.16)
project(Examples LANGUAGES C)

find_package(Frusta 1.1 REQUIRED)

add_executable(torus torus.c)
target_link_libraries(torus PRIVATE Frusta::frusta)

add_executable(picture picture.c)
target_link_libraries(picture PRIVATE Frusta::io)
