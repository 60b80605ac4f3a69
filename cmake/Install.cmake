# What `cmake --install` lays down.

include(CMakePackageConfigHelpers)

install(TARGETS frusta_shared EXPORT frusta)
install(DIRECTORY core/include/ TYPE INCLUDE PATTERN io.h EXCLUDE)

set(cmake_folder ${CMAKE_INSTALL_LIBDIR}/cmake/frusta)
install(EXPORT frusta NAMESPACE Frusta:: FILE frusta-config.cmake DESTINATION ${cmake_folder})
write_basic_package_version_file(frusta-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/frusta-config-version.cmake DESTINATION ${cmake_folder})

# The paths are relative to the file, because the prefix may be chosen after this is written.
cmake_path(RELATIVE_PATH CMAKE_INSTALL_FULL_INCLUDEDIR BASE_DIRECTORY ${CMAKE_INSTALL_FULL_LIBDIR}
           OUTPUT_VARIABLE headers_from_libraries)
configure_file(cmake/frusta.pc.in frusta.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/frusta.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

set(doc_folder ${CMAKE_INSTALL_DATAROOTDIR}/doc/frusta)
install(FILES LICENSE DESTINATION ${doc_folder} RENAME copyright)

if(FRUSTA_CORE_ONLY)
  return()
endif()

install(TARGETS frusta_io_shared EXPORT frusta)
install(FILES core/include/frusta/io.h DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/frusta)
configure_file(cmake/frusta-io.pc.in frusta-io.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/frusta-io.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

install(TARGETS frustad frusta)
install(DIRECTORY docs/ DESTINATION ${doc_folder})

# The unit names the program by its whole path, which is known only while installing.
install(CODE "
  file(READ [[${PROJECT_SOURCE_DIR}/server/deploy/frustad.service]] unit)
  cmake_path(APPEND CMAKE_INSTALL_PREFIX [[${CMAKE_INSTALL_BINDIR}]] frustad OUTPUT_VARIABLE program)
  string(REPLACE /usr/bin/frustad \"\${program}\" unit \"\${unit}\")
  file(WRITE [[${PROJECT_BINARY_DIR}/frustad.service]] \"\${unit}\")")
install(FILES ${PROJECT_BINARY_DIR}/frustad.service DESTINATION lib/systemd/system)

set(share clients/cli/share)
install(FILES ${share}/frusta.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${share}/frusta.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME frusta)
install(FILES ${share}/frusta.thumbnailer DESTINATION ${CMAKE_INSTALL_DATADIR}/thumbnailers)
install(FILES ${share}/frusta-mime.xml DESTINATION ${CMAKE_INSTALL_DATADIR}/mime/packages RENAME frusta.xml)
