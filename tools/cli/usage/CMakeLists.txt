kinegraph_add_commands(usage completion.cpp man_page.cpp)
