#include "runtime/hosts/carrier.hpp"

#include <dlfcn.h>
#include <fmt/core.h>

#include <filesystem>
#include <stdexcept>

#include "runtime/plugins/registry.hpp"

namespace kinegraph::hosts {

std::unique_ptr<Carrier> open_dds(const Network& network, Receiver receiver) {
  for (const std::filesystem::path folder : default_plugin_path()) {
    const std::filesystem::path file = folder / "hosts" / "dds.so";
    if (std::error_code ignored; !exists(file, ignored)) {
      continue;
    }
    // It stays loaded: DDS keeps state for the life of the process.
    void* const module = dlopen(file.c_str(), RTLD_NOW | RTLD_LOCAL);
    void* const symbol = module != nullptr ? dlsym(module, carrier_symbol) : nullptr;
    if (symbol == nullptr) {
      throw std::runtime_error(fmt::format("--host needs Cyclone DDS: {}", dlerror()));
    }
    return (*static_cast<OpenCarrier* const*>(symbol))(network, std::move(receiver));
  }
  throw std::runtime_error(
      "--host needs Cyclone DDS, and this kinegraph was built without it; install cyclonedds-dev "
      "and cyclonedds-tools, and build it again");
}

}  // namespace kinegraph::hosts
