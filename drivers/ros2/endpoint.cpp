#include "drivers/ros2/endpoint.hpp"

#include <charconv>
#include <cstdlib>
#include <mutex>

namespace device::ros2 {
namespace {

using kinegraph::dds::Network;
using kinegraph::dds::Participant;

std::string variable(const char* name) {
  const char* const value = std::getenv(name);
  return value != nullptr ? value : "";
}

std::shared_ptr<Participant> participant_on(const Network& network) {
  static std::mutex mutex;
  static std::vector<std::pair<Network, std::weak_ptr<Participant>>> open;
  const std::lock_guard lock(mutex);
  std::erase_if(open, [](const auto& entry) { return entry.second.expired(); });
  for (const auto& [known, weak] : open) {
    if (auto participant = weak.lock(); participant && known == network) {
      return participant;
    }
  }
  auto participant = std::make_shared<Participant>(network);
  open.emplace_back(network, participant);
  return participant;
}

}  // namespace

void apply_environment(Network& network) {
  if (const std::string text = variable("ROS_DOMAIN_ID"); !network.domain && !text.empty()) {
    std::uint32_t domain = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), domain);
    if (error != std::errc() || *end != 0 || domain > kinegraph::dds::last_domain) {
      throw std::runtime_error("ROS_DOMAIN_ID is \"" + text + "\"; write a number from 0 to " +
                               std::to_string(kinegraph::dds::last_domain));
    }
    network.domain = domain;
  }
  network.domain = network.domain.value_or(0);
  if (variable("ROS_LOCALHOST_ONLY") == "1" && network.interface.empty() && network.peers.empty()) {
    network.interface = "lo";
  }
}

Endpoint::Endpoint(Topic topic) : Endpoint(std::move(topic), nullptr) {}

Endpoint::Endpoint(Topic topic, const dds_listener_t& listener)
    : Endpoint(std::move(topic), &listener) {}

Endpoint::Endpoint(Topic topic, const dds_listener_t* listener)
    : topic_(std::move(topic)),
      codec_(codec_of(topic_.type)),
      participant_(participant_on(topic_.network)) {
  const std::unique_ptr<dds_qos_t, void (*)(dds_qos_t*)> qos(dds_create_qos(), dds_delete_qos);
  dds_qset_reliability(qos.get(),
                       topic_.reliable ? DDS_RELIABILITY_RELIABLE : DDS_RELIABILITY_BEST_EFFORT,
                       DDS_MSECS(100));
  dds_qset_history(qos.get(), DDS_HISTORY_KEEP_LAST, topic_.depth);
  if (topic_.transient_local) {
    dds_qset_durability(qos.get(), DDS_DURABILITY_TRANSIENT_LOCAL);
    dds_qset_durability_service(qos.get(), 0, DDS_HISTORY_KEEP_LAST, topic_.depth,
                                DDS_LENGTH_UNLIMITED, DDS_LENGTH_UNLIMITED, DDS_LENGTH_UNLIMITED);
  }
  const dds_entity_t parent = participant_->get();
  entity_ = dds_topic_ =
      dds_create_topic(parent, codec_.descriptor, ("rt" + topic_.name).c_str(), nullptr, nullptr);
  if (dds_topic_ > 0) {
    entity_ = listener != nullptr ? dds_create_reader(parent, dds_topic_, qos.get(), listener)
                                  : dds_create_writer(parent, dds_topic_, qos.get(), nullptr);
  }
  if (entity_ < 0) {
    dds_delete(dds_topic_);
    throw std::runtime_error("cannot open " + topic_.name + " as " + topic_.type + ": " +
                             dds_strretcode(entity_));
  }
}

Endpoint::~Endpoint() {
  dds_delete(entity_);
  dds_delete(dds_topic_);
}

bool Endpoint::write(const Parts& parts, std::int64_t measured) const {
  return codec_.write(entity_, topic_, parts, dds_time() - (monotonic() - measured)) == 0;
}

bool Endpoint::confirmed_within(std::int64_t patience) const {
  return dds_wait_for_acks(entity_, patience) == 0;
}

std::uint32_t Endpoint::subscribers() const {
  dds_publication_matched_status_t status{};
  dds_get_publication_matched_status(entity_, &status);
  return status.current_count;
}

}  // namespace device::ros2
