find_package(Boost REQUIRED)

# The read-ahead that the file sources share.
add_library(kinegraph_playback STATIC playback.cpp)
target_link_libraries(kinegraph_playback PUBLIC Boost::headers Threads::Threads)
