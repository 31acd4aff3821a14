# The tests of the inspector's page lie beside it, where they find its npm packages. They wait on a
# browser and on real time, so they run alone, and not under the sanitizers.
get_target_property(page_is_built inspector_page SOURCES)
if(page_is_built MATCHES licences AND NOT KINEGRAPH_SANITIZE)
  add_test(NAME page COMMAND bash ${PROJECT_SOURCE_DIR}/tools/inspector/web/tests/run.sh)
  set_tests_properties(page PROPERTIES
    ENVIRONMENT KINEGRAPH_BUILD=${PROJECT_BINARY_DIR} RUN_SERIAL ON TIMEOUT 900)
endif()
