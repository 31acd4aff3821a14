// Starts a plugin project from the template.
#pragma once

#include <string>

namespace kinegraph::cli {

/// Returns the exit status. It changes nothing that exists, and leaves nothing if it fails.
int new_command(const std::string& path);

}  // namespace kinegraph::cli
