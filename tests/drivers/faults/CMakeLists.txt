kinegraph_require_libraries(device_link)

# The benchmark shares it, and brings its own copy of the support files.
add_library(fault_table STATIC subjects.cpp trial.cpp wiretap.cpp)
target_link_libraries(fault_table PUBLIC device_link fmt::fmt)
add_dependencies(fault_table kinegraph test_plugins)

kinegraph_add_suite(faults faults_test.cpp guardian_test.cpp ../maestro/maestro_test.cpp
  ../link/port_test.cpp
  rehearse_test.cpp)
target_link_libraries(faults_test PRIVATE fault_table test_support)

add_library(uart_shim MODULE uart_shim.c)
set_target_properties(uart_shim PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
add_dependencies(faults_test uart_shim)
