# MCAP files made and taken apart by hand, for every suite that needs a broken one.
add_library(test_mcap STATIC by_hand.cpp contents.cpp)
target_link_libraries(test_mcap PUBLIC kinegraph_mcap fmt::fmt PRIVATE ${ZSTD_LIBRARY} ${LZ4_LIBRARY})

kinegraph_add_suite(mcap
  damage_test.cpp full_disk_test.cpp hostile_test.cpp other_writers_test.cpp writer_test.cpp)
target_link_libraries(mcap_test PRIVATE test_mcap nlohmann_json::nlohmann_json Threads::Threads)

kinegraph_add_suite(mcap_commands info_test.cpp recover_test.cpp)
target_link_libraries(mcap_commands_test PRIVATE test_mcap nlohmann_json::nlohmann_json)
add_dependencies(mcap_commands_test kinegraph)
