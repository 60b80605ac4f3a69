pkg_check_modules(API_LIBRARIES REQUIRED IMPORTED_TARGET expat libisal nettle zlib)
pkg_check_modules(CURL REQUIRED libcurl>=7.85) # loaded at run time, if at all: see libcurl.h

frusta_sources(sources .)
add_library(frusta_api STATIC ${sources})
target_include_directories(frusta_api PUBLIC . ${CURL_INCLUDE_DIRS})
target_link_libraries(frusta_api PUBLIC frusta_io PRIVATE PkgConfig::API_LIBRARIES ${CMAKE_DL_LIBS})
frusta_embed(frusta_api api_openapi_document ${CMAKE_CURRENT_SOURCE_DIR}/openapi.json)
