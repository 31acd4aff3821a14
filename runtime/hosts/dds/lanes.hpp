// The DDS topics of the two lanes.
#pragma once

#include <dds/dds.h>

#include <memory>
#include <stdexcept>
#include <string>

#include "message.h"
#include "runtime/hosts/carrier.hpp"

namespace kinegraph::hosts {

inline dds_entity_t created(dds_entity_t entity, const std::string& what) {
  if (entity < 0) {
    throw std::runtime_error("DDS cannot create " + what + ": " + dds_strretcode(entity));
  }
  return entity;
}

inline dds_entity_t create_topic(dds_entity_t participant, Lane lane) {
  const char* const name = lane == Lane::prompt ? "kinegraph/prompt" : "kinegraph/sure";
  return created(dds_create_topic(participant, &kinegraph_Message_desc, name, nullptr, nullptr),
                 std::string("the topic ") + name);
}

inline auto qos_of(Lane lane) {
  std::unique_ptr<dds_qos_t, decltype(&dds_delete_qos)> qos(dds_create_qos(), dds_delete_qos);
  dds_qset_reliability(
      qos.get(), lane == Lane::prompt ? DDS_RELIABILITY_BEST_EFFORT : DDS_RELIABILITY_RELIABLE,
      DDS_MSECS(20));
  // A repair that has been overtaken this often is too late for any wire.
  dds_qset_history(qos.get(), DDS_HISTORY_KEEP_LAST, 256);
  dds_qset_ignorelocal(qos.get(), DDS_IGNORELOCAL_PARTICIPANT);
  return qos;
}

inline void write(dds_entity_t writer, std::span<const std::byte> message) {
  const auto length = static_cast<std::uint32_t>(message.size());
  auto* const bytes = reinterpret_cast<std::uint8_t*>(const_cast<std::byte*>(message.data()));
  const kinegraph_Message sample{{length, length, bytes, false}};
  dds_write(writer, &sample);  // The reader counts what fails here as lost.
}

template <class Take>
void take_all(dds_entity_t reader, Take take) {
  void* loan = nullptr;
  dds_sample_info_t info{};
  for (; dds_take(reader, &loan, &info, 1, 1) > 0; loan = nullptr) {
    if (info.valid_data) {
      const auto& bytes = static_cast<const kinegraph_Message*>(loan)->bytes;
      take(std::as_bytes(std::span(bytes._buffer, bytes._length)));
    }
    dds_return_loan(reader, &loan, 1);
  }
}

}  // namespace kinegraph::hosts
