pkg_check_modules(API_LIBRARIES REQUIRED IMPORTED_TARGET libisal nettle zlib)

frusta_sources(sources .)
add_library(frusta_api STATIC ${sources})
target_include_directories(frusta_api PUBLIC .)
target_link_libraries(frusta_api PUBLIC frusta_io PRIVATE PkgConfig::API_LIBRARIES)
frusta_embed(frusta_api api_openapi_document ${CMAKE_CURRENT_SOURCE_DIR}/openapi.json)
