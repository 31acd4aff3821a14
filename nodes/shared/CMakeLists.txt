kinegraph_add_folders()
