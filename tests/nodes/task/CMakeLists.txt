kinegraph_add_suite(task expression_test.cpp machine_test.cpp)
add_dependencies(task_test kinegraph)
