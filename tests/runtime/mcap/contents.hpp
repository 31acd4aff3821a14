// All that a reader gives of a file, and a random file whose contents are known.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "runtime/mcap/reader.hpp"
#include "runtime/mcap/writer.hpp"

namespace kgtest {

struct KeptMessage {
  std::uint16_t channel = 0;
  std::uint32_t sequence = 0;
  std::uint64_t log_time = 0;
  std::uint64_t publish_time = 0;
  std::string data;
  bool operator==(const KeptMessage&) const = default;
};

using KeptChunk = std::vector<KeptMessage>;

KeptMessage keep(const kinegraph::mcap::Message& message);
void add(kinegraph::mcap::Writer& writer, const KeptChunk& messages);

struct Contents {
  kinegraph::mcap::Header header;
  std::vector<kinegraph::mcap::Schema> schemas;
  std::vector<kinegraph::mcap::Channel> channels;
  std::vector<kinegraph::mcap::Metadata> metadata;
  std::map<std::string, std::string> attachments;
  std::vector<KeptChunk> chunks;
  std::vector<KeptMessage> messages;  // in chunks or not
  kinegraph::mcap::Status status;     // the first
  kinegraph::mcap::Status last;       // after resuming as often as it could
};

enum class AfterDamage { stop, resume };

Contents read_contents(const std::string& path, AfterDamage after = AfterDamage::stop);

/// Writes a file with every kind of record, and returns its chunks.
std::vector<KeptChunk> write_random_file(const std::string& path, std::uint64_t seed,
                                         int chunks = 4, int most_messages = 6);

/// A file opened for writing.
class Descriptor {
 public:
  explicit Descriptor(const std::string& path);
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor();
  int get() const { return number_; }

 private:
  int number_;
};

}  // namespace kgtest
