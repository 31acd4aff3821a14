# A folder with no CMakeLists.txt joins another's program, since each program is slow to compile.
# `robots` has the rehearsals, and `faults` what holds for every driver.
kinegraph_add_folders()
