# The Debian packages that `cpack` makes: frusta, of what Install.cmake lays down, and one for each converter.

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME frusta)
set(CPACK_PACKAGE_CONTACT "The Frusta project" CACHE STRING "The package's maintainer")
set(CPACK_PACKAGE_DESCRIPTION
    "Frusta turns 3D models and scenes into pictures, depth maps and masks on any
CPU. This package has the server frustad, the command frusta, and the C
libraries libfrusta and libfrusta-io with their headers.")
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)

set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
# Both programs load libcurl at run time, where dpkg-shlibdeps cannot see it. The command loads most
# codecs likewise, but frustad links those.
set(CPACK_DEBIAN_MAIN_PACKAGE_DEPENDS "libcurl4 (>= 7.85)")
file(GLOB CPACK_DEBIAN_MAIN_PACKAGE_CONTROL_EXTRA ${CMAKE_CURRENT_LIST_DIR}/debian/*)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)

set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_MAIN_PACKAGE_NAME frusta)
set(CPACK_COMPONENT_MAIN_DESCRIPTION "${CPACK_PACKAGE_DESCRIPTION}")
set(CPACK_DEBIAN_MAIN_PACKAGE_SUGGESTS "frusta-draco, frusta-assimp, frusta-cad, frusta-vrml")
set(CPACK_COMPONENT_DRACO_DESCRIPTION "This package lets Frusta read Draco, in glTF and in .drc files.")
set(CPACK_COMPONENT_ASSIMP_DESCRIPTION "This package lets Frusta read FBX, COLLADA, 3DS, AMF, X3D and more.")
set(CPACK_COMPONENT_CAD_DESCRIPTION "This package lets Frusta read STEP and IGES.")
set(CPACK_COMPONENT_VRML_DESCRIPTION "This package lets Frusta read VRML.")
foreach(converter DRACO ASSIMP CAD VRML)
  set(CPACK_DEBIAN_${converter}_PACKAGE_DEPENDS "frusta (= ${PROJECT_VERSION})")
endforeach()

include(CPack)
