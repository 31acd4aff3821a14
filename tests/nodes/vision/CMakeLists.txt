kinegraph_require_libraries(kinegraph_vision footage_plugin)

kinegraph_add_suite(vision
  blobs_test.cpp
  calibration_test.cpp
  camera_test.cpp
  ../footage/footage_test.cpp
  nodes_test.cpp
  pose_test.cpp
  tracker_test.cpp
)
target_link_libraries(vision_test PRIVATE kinegraph_vision
  lib::opencv_calib3d lib::opencv_imgcodecs lib::opencv_imgproc lib::opencv_videoio)
add_dependencies(vision_test kinegraph)
