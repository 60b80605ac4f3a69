# Each converter is built if its library is there. The programs look for them in this folder of the build, and
# in libexec/frusta once installed.

# The shared list has warnings that are for C alone.
set_directory_properties(PROPERTIES COMPILE_OPTIONS "")
add_compile_options(-Wall -Wextra -Wshadow -Wformat=2 -fstack-protector-strong -ffp-contract=off
                    $<$<BOOL:${FRUSTA_WERROR}>:-Werror>)

pkg_check_modules(SECCOMP IMPORTED_TARGET libseccomp)
if(NOT SECCOMP_FOUND)
  message(STATUS "No converter is built, as libseccomp is missing")
  return()
endif()

frusta_sources(sources common)
add_library(converter_common STATIC ${sources})
target_include_directories(converter_common PUBLIC . ${PROJECT_SOURCE_DIR}/core)
target_link_libraries(converter_common PUBLIC PkgConfig::JANSSON PRIVATE PkgConfig::SECCOMP m)

# frusta_converter(NAME SOURCES file... LIBRARIES library...)
function(frusta_converter name)
  cmake_parse_arguments(PARSE_ARGV 1 its "" "" "SOURCES;LIBRARIES")
  add_executable(frusta-${name} ${its_SOURCES})
  target_link_libraries(frusta-${name} PRIVATE converter_common ${its_LIBRARIES})
  target_link_options(frusta-${name} PRIVATE LINKER:--as-needed)
  add_dependencies(converters frusta-${name})
  install(TARGETS frusta-${name} DESTINATION libexec/frusta COMPONENT ${name})
endfunction()

pkg_check_modules(ASSIMP IMPORTED_TARGET assimp>=5.2 expat libisal stb zlib)
if(ASSIMP_FOUND)
  frusta_sources(sources assimp)
  frusta_converter(assimp SOURCES ${sources} LIBRARIES PkgConfig::ASSIMP frusta_core)
endif()

include(CheckLanguage)
check_language(CXX)
if(NOT CMAKE_CXX_COMPILER)
  return()
endif()
enable_language(CXX)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_FLAGS_RELEASE "-O2")

# Not by pkg-config, as Debian 13's file for Draco has relative paths.
find_path(DRACO_INCLUDE draco/compression/decode.h)
find_library(DRACO draco)
if(DRACO_INCLUDE AND DRACO)
  frusta_converter(draco SOURCES draco.cpp LIBRARIES ${DRACO})
  target_include_directories(frusta-draco SYSTEM PRIVATE ${DRACO_INCLUDE})
endif()

find_path(COIN_INCLUDE Inventor/SoDB.h)
find_library(COIN Coin)
if(COIN_INCLUDE AND COIN)
  frusta_converter(vrml SOURCES vrml.cpp LIBRARIES ${COIN})
  target_include_directories(frusta-vrml SYSTEM PRIVATE ${COIN_INCLUDE})
endif()

# Open CASCADE's own CMake package insists on modules that are not needed here. Version 7.8 renamed two libraries.
find_path(OCCT_INCLUDE STEPCAFControl_Reader.hxx PATH_SUFFIXES opencascade)
find_library(OCCT_STEP NAMES TKDESTEP TKXDESTEP)
if(OCCT_INCLUDE AND OCCT_STEP)
  set(exchange TKXDESTEP TKXDEIGES TKSTEP TKSTEPBase TKIGES)
  if(OCCT_STEP MATCHES TKDESTEP)
    set(exchange TKDESTEP TKDEIGES)
  endif()
  frusta_converter(cad SOURCES cad.cpp LIBRARIES ${exchange} TKXSBase TKRWMesh TKXCAF TKLCAF TKCDF TKMesh TKTopAlgo
                   TKBRep TKG3d TKMath TKernel)
  cmake_path(GET OCCT_STEP PARENT_PATH folder)
  target_link_directories(frusta-cad PRIVATE ${folder})
  target_include_directories(frusta-cad SYSTEM PRIVATE ${OCCT_INCLUDE})
  target_compile_definitions(frusta-cad PRIVATE OCC_CONVERT_SIGNALS)
endif()
