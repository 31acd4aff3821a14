// Carries the hosts' messages on Cyclone DDS.
#include <array>

#include "runtime/dds/participant.hpp"
#include "runtime/hosts/dds/lanes.hpp"

namespace kinegraph::hosts {
namespace {

class DdsCarrier : public Carrier {
 public:
  DdsCarrier(const Network& network, Receiver receiver)
      : receiver_(std::move(receiver)),
        participant_({network.interface, network.peers, network.domain}) {
    // A listener runs on the thread that read the socket, which saves waking another.
    const std::unique_ptr<dds_listener_t, decltype(&dds_delete_listener)> listener(
        dds_create_listener(&receiver_), dds_delete_listener);
    dds_lset_data_available(listener.get(), [](dds_entity_t reader, void* to) {
      take_all(reader, std::ref(*static_cast<Receiver*>(to)));
    });
    const dds_entity_t participant = participant_.get();
    for (const Lane lane : {Lane::prompt, Lane::sure}) {
      const dds_entity_t topic = create_topic(participant, lane);
      const auto qos = qos_of(lane);
      writers_.at(static_cast<std::size_t>(lane)) =
          created(dds_create_writer(participant, topic, qos.get(), nullptr), "a writer");
      created(dds_create_reader(participant, topic, qos.get(), listener.get()), "a reader");
    }
  }

  void send(Lane lane, std::span<const std::byte> message) override {
    write(writers_.at(static_cast<std::size_t>(lane)), message);
  }

 private:
  Receiver receiver_;
  dds::Participant participant_;
  std::array<dds_entity_t, 2> writers_{};
};

std::unique_ptr<Carrier> open(const Network& network, Receiver receiver) {
  return std::make_unique<DdsCarrier>(network, std::move(receiver));
}

}  // namespace

extern "C" [[gnu::visibility("default")]] OpenCarrier* const kinegraph_carrier_1 = open;

}  // namespace kinegraph::hosts
