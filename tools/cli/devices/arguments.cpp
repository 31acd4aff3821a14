#include "tools/cli/shared/arguments.hpp"

#include "tools/cli/devices/listing.hpp"

namespace kinegraph::cli {
namespace {

Action declare_devices(CLI::App& command) {
  const auto json = std::make_shared<bool>();
  command.add_flag("--json", *json, "Print one JSON object instead");
  return [json] { return devices_command(*json); };
}

const Command devices_entry(23, "devices",
                            "List the serial ports, joysticks and cameras that are plugged in",
                            declare_devices);

}  // namespace
}  // namespace kinegraph::cli
