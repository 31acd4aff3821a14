# A folder with no CMakeLists.txt joins another's program, since each program is slow to compile.
if(KINEGRAPH_SANITIZE)
  add_compile_options(-O1)  # These tests do much of the mathematics themselves.
endif()
kinegraph_add_folders()
