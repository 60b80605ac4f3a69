cmake_minimum_required(VERSION 3.25)

file(STRINGS core/include/frusta/base.h version_line REGEX "define FR_VERSION")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version_line}")
project(Frusta VERSION ${version} DESCRIPTION "A render server that needs no GPU" LANGUAGES C)

option(FRUSTA_CORE_ONLY "Build libfrusta alone" OFF)
option(FRUSTA_TESTS "Build the tests and benchmarks" OFF)
option(FRUSTA_WERROR "Treat warnings as errors" OFF)
set(FRUSTA_SANITIZE "" CACHE STRING "Sanitizers, such as address,undefined or thread")

include(cmake/Compiler.cmake)
include(cmake/Embed.cmake)
include(GNUInstallDirs)
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)

# Each layer's target names only the layers below it, so an include that points upward is not found.
add_subdirectory(core)
if(NOT FRUSTA_CORE_ONLY)
  add_subdirectory(core/io)
  add_subdirectory(api)
  add_subdirectory(server)
  add_subdirectory(clients/cli)
endif()

include(cmake/Install.cmake)
if(NOT FRUSTA_CORE_ONLY)
  include(cmake/Package.cmake)
endif()

if(FRUSTA_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
