# One Debian package. dpkg-shlibdeps works out its dependencies from the programs and plugins that
# were built, so KINEGRAPH_WITHOUT makes a smaller one.
set(CPACK_GENERATOR DEB)
set(CPACK_SOURCE_GENERATOR "")
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
set(CPACK_PACKAGE_CONTACT "kinegraph" CACHE STRING "The package's maintainer, as NAME <ADDRESS>")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "runtime for robot control")
set(CPACK_PACKAGE_DESCRIPTION
"A robot is a JSON graph of plugin nodes, which a deterministic scheduler
runs in simulation or on real devices. Runs can be watched in a browser,
recorded and replayed. The headers and CMake files for plugins are included.")
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
  OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)

set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# What the author of a plugin needs, and a robot does not.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "g++, cmake (>= 3.25), make, libsleef-dev")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "bash-completion, graphviz, libeigen3-dev")

# Without these, CPack would make a package with no dependencies, and only mention it.
file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/check_tools.cmake [[
find_program(shlibdeps dpkg-shlibdeps)
if(CPACK_GENERATOR STREQUAL "DEB" AND NOT shlibdeps)
  message(FATAL_ERROR "A .deb needs the packages dpkg-dev and file: run tools/build.sh --deb")
endif()
]])
set(CPACK_PROJECT_CONFIG_FILE ${CMAKE_CURRENT_BINARY_DIR}/check_tools.cmake)
include(CPack)
