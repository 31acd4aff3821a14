# The libraries that only some plugins need. A folder that needs one begins with
# kinegraph_require_libraries(TARGET...), and is left out if one is missing.

# kinegraph_find_library(TARGET HEADER SUFFIX [LIBRARY...]). Debian's CMake files for OpenCV come
# only with all of its modules, and some of the others have none, so the files are looked for.
function(kinegraph_find_library target header suffix)
  if(KINEGRAPH_WITHOUT AND target MATCHES "${KINEGRAPH_WITHOUT}")
    return()
  endif()
  string(MAKE_C_IDENTIFIER ${target} name)
  find_path(${name}_INCLUDE_DIR ${header} PATH_SUFFIXES ${suffix})
  if(NOT ${name}_INCLUDE_DIR)
    return()
  endif()
  foreach(library IN LISTS ARGN)
    find_library(${library}_LIBRARY ${library})
    if(NOT ${library}_LIBRARY)
      return()
    endif()
    list(APPEND files ${${library}_LIBRARY})
  endforeach()
  add_library(${target} INTERFACE IMPORTED GLOBAL)
  target_include_directories(${target} INTERFACE ${${name}_INCLUDE_DIR})
  target_link_libraries(${target} INTERFACE ${files})
endfunction()

macro(kinegraph_require_libraries)
  foreach(library ${ARGN})
    if(NOT TARGET ${library} OR (KINEGRAPH_WITHOUT AND library MATCHES "${KINEGRAPH_WITHOUT}"))
      file(RELATIVE_PATH folder ${PROJECT_SOURCE_DIR} ${CMAKE_CURRENT_SOURCE_DIR})
      message(NOTICE "${folder} is left out of the build: ${library} was not found, or is not wanted")
      set_property(GLOBAL APPEND PROPERTY KINEGRAPH_LEFT_OUT ${folder})
      return()
    endif()
  endforeach()
endmacro()

kinegraph_find_library(lib::eigen Eigen/Core eigen3)
if(TARGET lib::eigen)
  # With vector instructions, the order of a sum would depend on the processor's family, and on
  # where the numbers lie in memory.
  target_compile_definitions(lib::eigen INTERFACE EIGEN_DONT_VECTORIZE)
endif()
kinegraph_find_library(lib::apriltag apriltag/apriltag.h . apriltag)
kinegraph_find_library(lib::evdev libevdev/libevdev.h libevdev-1.0 evdev)
kinegraph_find_library(lib::kdl kdl/chain.hpp . orocos-kdl)
kinegraph_find_library(lib::nanoflann nanoflann.hpp .)
kinegraph_find_library(lib::octomap octomap/OcTree.h . octomap octomath)
kinegraph_find_library(lib::serialport libserialport.h . serialport)
foreach(module calib3d imgcodecs imgproc video videoio)
  kinegraph_find_library(lib::opencv_${module} opencv2/${module}.hpp opencv4
    opencv_${module} opencv_core)
endforeach()
