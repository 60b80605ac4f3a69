pkg_check_modules(CURL REQUIRED IMPORTED_TARGET libcurl)

frusta_criterion_test(http_tests . PkgConfig::CURL)
add_dependencies(http_tests frustad)
