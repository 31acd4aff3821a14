find_library(ZSTD_LIBRARY zstd REQUIRED)
find_library(LZ4_LIBRARY lz4 REQUIRED)
find_library(DEFLATE_LIBRARY deflate REQUIRED)

# Plugins link this too, so it uses nothing else of the runtime.
add_library(kinegraph_mcap STATIC
  catalogue.cpp chunk_loader.cpp decode.cpp encode.cpp input.cpp locate.cpp output.cpp reader.cpp
  search.cpp spool.cpp status.cpp summary.cpp walk.cpp walk_faults.cpp writer.cpp)
target_include_directories(kinegraph_mcap PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(kinegraph_mcap
  PRIVATE fmt::fmt ${ZSTD_LIBRARY} ${LZ4_LIBRARY} ${DEFLATE_LIBRARY})
