kinegraph_add_suite(messages
  cdr_test.cpp
  json_test.cpp
  mutation_test.cpp
  schema_test.cpp
  time_order_test.cpp
)
target_link_libraries(messages_test PRIVATE kinegraph_messages)
