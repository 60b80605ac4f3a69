# The package frusta_native, in the folder python/ of the build. It calls no Python, so it needs none of its headers.

set(package ${PROJECT_BINARY_DIR}/python/frusta_native)
add_library(frusta_python MODULE src/native.c)
target_link_libraries(frusta_python PRIVATE frusta_api)
target_link_options(frusta_python PRIVATE LINKER:--exclude-libs,ALL)
set_target_properties(frusta_python PROPERTIES OUTPUT_NAME renderer LIBRARY_OUTPUT_DIRECTORY ${package})
configure_file(src/frusta_native/__init__.py ${package}/__init__.py COPYONLY)
file(CREATE_LINK ../../converters ${package}/converters SYMBOLIC)
