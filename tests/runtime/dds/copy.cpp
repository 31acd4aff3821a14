#include <memory>

#include "runtime/dds/participant.hpp"

[[gnu::visibility("default")]] std::shared_ptr<void> join_from_another_library(unsigned domain) {
  return std::make_shared<kinegraph::dds::Participant>(kinegraph::dds::Network{"", {}, domain});
}
