// Passes serialised messages between DDS, on loopback, and its standard streams.
//   in:  pub|sub TOPIC TYPE DDS_TYPE reliable|best_effort|latched,  send TOPIC HEX
//   out: got TOPIC HEX
// The DDS names are the caller's. The descriptor only lets Cyclone find where a message ends.
#include <dds/dds.h>
#include <dds/ddsi/ddsi_serdata.h>

#include <cstdio>
#include <iostream>
#include <map>

#include "drivers/ros2/codec.hpp"
#include "runtime/dds/participant.hpp"

namespace {

struct End {
  dds_entity_t entity = 0;
  const ddsi_sertype* type = nullptr;
};
using Ends = std::map<std::string, End>;

void say(const char* what, void* end, const std::string& more = "") {
  std::printf("%s %s %s\n", what, static_cast<Ends::value_type*>(end)->first.c_str(), more.c_str());
  std::fflush(stdout);
}

void print_messages(dds_entity_t reader, void* end) {
  ddsi_serdata* data = nullptr;
  dds_sample_info_t info{};
  while (dds_takecdr(reader, &data, 1, &info, DDS_ANY_STATE) == 1) {
    if (info.valid_data) {
      std::vector<std::uint8_t> bytes(ddsi_serdata_size(data));
      ddsi_serdata_to_ser(data, 0, bytes.size(), bytes.data());
      std::string hex;
      for (const std::uint8_t byte : bytes) {
        hex += {"0123456789abcdef"[byte >> 4], "0123456789abcdef"[byte & 15]};
      }
      say("got", end, hex);
    }
    ddsi_serdata_unref(data);
  }
}

/// Cyclone shows a type's serialiser only on a sample, so this sends itself a blank one.
const ddsi_sertype* serialiser_of(dds_entity_t participant, const dds_topic_descriptor_t& type,
                                  const std::string& name) {
  const dds_entity_t topic = dds_create_topic(participant, &type, name.c_str(), nullptr, nullptr);
  const dds_entity_t reader = dds_create_reader(participant, topic, nullptr, nullptr);
  const std::vector<double> blank(type.m_size);
  dds_write(dds_create_writer(participant, topic, nullptr, nullptr), blank.data());
  ddsi_serdata* data = nullptr;
  dds_sample_info_t info{};
  if (dds_takecdr(reader, &data, 1, &info, DDS_ANY_STATE) != 1) {
    throw std::runtime_error("no blank sample");
  }
  const ddsi_sertype* const serialiser = data->type;
  ddsi_serdata_unref(data);
  return serialiser;
}

void open_end(dds_entity_t participant, bool publishes, Ends::value_type& end) {
  std::string type;
  std::string dds_type;
  std::string quality;
  std::cin >> type >> dds_type >> quality;
  dds_topic_descriptor_t descriptor = *device::ros2::codec_of(type).descriptor;
  descriptor.m_typename = dds_type.c_str();
  const dds_entity_t topic =
      dds_create_topic(participant, &descriptor, end.first.c_str(), nullptr, nullptr);
  dds_qos_t* const qos = dds_create_qos();
  dds_qset_history(qos, DDS_HISTORY_KEEP_LAST, 100);
  dds_qset_reliability(
      qos, quality == "best_effort" ? DDS_RELIABILITY_BEST_EFFORT : DDS_RELIABILITY_RELIABLE, 0);
  if (quality == "latched") {
    dds_qset_durability(qos, DDS_DURABILITY_TRANSIENT_LOCAL);
    dds_qset_durability_service(qos, 0, DDS_HISTORY_KEEP_LAST, 100, -1, -1, -1);
  }
  dds_listener_t* const listener = dds_create_listener(&end);
  dds_lset_data_available(listener, print_messages);
  if (publishes) {
    end.second = {dds_create_writer(participant, topic, qos, nullptr),
                  serialiser_of(participant, descriptor, "blank/" + end.first)};
  } else {
    end.second.entity = dds_create_reader(participant, topic, qos, listener);
  }
  dds_delete_listener(listener);
  dds_delete_qos(qos);
  if (end.second.entity < 0) {
    throw std::runtime_error("cannot open " + end.first);
  }
}

void send_message(const End& end) {
  std::string hex;
  std::cin >> hex;
  std::vector<std::uint8_t> bytes;
  for (std::size_t at = 0; at < hex.size(); at += 2) {
    bytes.push_back(std::stoi(hex.substr(at, 2), nullptr, 16));
  }
  bytes.resize((bytes.size() + 3) / 4 * 4);  // as in any packet of DDS
  const ddsrt_iovec_t all{bytes.data(), bytes.size()};
  ddsi_serdata* const data = ddsi_serdata_from_ser_iov(end.type, SDK_DATA, 1, &all, bytes.size());
  if (data == nullptr || dds_writecdr(end.entity, data) != 0) {
    throw std::runtime_error("Cyclone cannot read " + hex);
  }
}

}  // namespace

int main(int /*count*/, char** words) try {
  Ends ends;
  const kinegraph::dds::Participant participant({"lo", {}, std::stoul(words[1])});
  for (std::string verb, topic; std::cin >> verb >> topic;) {
    if (verb == "send") {
      send_message(ends.at(topic));
    } else {
      open_end(participant.get(), verb == "pub", *ends.try_emplace(topic).first);
    }
  }
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "peer: %s\n", error.what());
  return 1;
}
