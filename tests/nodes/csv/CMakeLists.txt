kinegraph_add_suite(csv
  dialect_test.cpp
  errors_test.cpp
  header_test.cpp
  playback_test.cpp
  recordings_test.cpp
  source_test.cpp
  time_test.cpp
)
target_link_libraries(csv_test PRIVATE kinegraph_csv)
