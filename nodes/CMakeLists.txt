include_directories(${PROJECT_SOURCE_DIR})
kinegraph_add_folders()

get_property(plugins GLOBAL PROPERTY KINEGRAPH_PLUGINS)
add_custom_target(stock_plugins DEPENDS ${plugins})
