kinegraph_require_libraries(lib::opencv_calib3d)

# The camera model and the reader of calibration files, which the plugins that see share.
add_library(kinegraph_camera STATIC calibration.cpp storage.cpp)
target_link_libraries(kinegraph_camera PUBLIC kinegraph::node
  PRIVATE kinegraph_text lib::opencv_calib3d)
