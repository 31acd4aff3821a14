#include "tests/runtime/mcap/contents.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <random>

namespace kgtest {

namespace mcap = kinegraph::mcap;

namespace {

void take(mcap::Reader& reader, mcap::Item item, Contents& contents) {
  if (item == mcap::Item::schema) {
    contents.schemas.push_back(reader.schema());
  } else if (item == mcap::Item::channel) {
    contents.channels.push_back(reader.channel());
  } else if (item == mcap::Item::metadata) {
    contents.metadata.push_back(reader.metadata());
  } else if (item == mcap::Item::attachment) {
    contents.attachments[reader.attachment().name] = mcap::text_of(reader.attachment().data);
  } else if (item == mcap::Item::message) {
    contents.messages.push_back(keep(reader.message()));
  } else if (reader.open_chunk()) {
    contents.chunks.emplace_back();
    for (const mcap::Message message : reader.messages()) {
      contents.chunks.back().push_back(keep(message));
      contents.messages.push_back(keep(message));
    }
  }
}

void must(std::error_code error) {
  if (error) {
    throw std::system_error(error);
  }
}

}  // namespace

KeptMessage keep(const mcap::Message& message) {
  return {message.channel, message.sequence, message.log_time, message.publish_time,
          std::string(mcap::text_of(message.data))};
}

void add(mcap::Writer& writer, const KeptChunk& messages) {
  for (const KeptMessage& one : messages) {
    writer.add_message(
        {one.channel, one.sequence, one.log_time, one.publish_time, mcap::bytes_of(one.data)});
  }
}

Contents read_contents(const std::string& path, AfterDamage after) {
  mcap::Reader reader(path);
  Contents contents;
  do {
    for (mcap::Item item = reader.next(); item != mcap::Item::end; item = reader.next()) {
      take(reader, item, contents);
    }
    contents.last = reader.status();
    if (contents.status.state == mcap::State::reading) {
      contents.status = reader.status();
    }
  } while (after == AfterDamage::resume && reader.resume());
  contents.header = reader.header();
  return contents;
}

std::vector<KeptChunk> write_random_file(const std::string& path, std::uint64_t seed, int chunks,
                                         int most_messages) {
  constexpr std::array<std::uint16_t, 3> ids{0, 7, 65535};
  std::mt19937_64 random(seed);
  const Descriptor file(path);
  mcap::Writer writer(file.get());
  must(writer.begin({"ros2", "a test"}));
  must(writer.write(mcap::Attachment{1, 2, "graph", "text/plain", mcap::bytes_of("its text")}));
  must(writer.write(mcap::Schema{9, "pkg/msg/Name", "ros2msg", "float64 value"}));
  for (const std::uint16_t id : ids) {
    must(writer.write(mcap::Channel{id, 9, "/t" + std::to_string(id), "cdr", {{"key", "value"}}}));
  }
  std::vector<KeptChunk> written(chunks);
  std::uint32_t sequence = 0;
  for (int i = 0; i < chunks; ++i) {
    written[i].resize(1 + random() % most_messages);
    for (KeptMessage& message : written[i]) {
      message = {ids.at(random() % 3), sequence++, i * 1000000000ULL + random() % 1000 * 1000000,
                 random(), std::string(random() % 20, static_cast<char>(random()))};
    }
    add(writer, written[i]);
    must(writer.close_chunk());
    if (i == 1) {
      must(writer.write(mcap::Metadata{"note", {{"after", "two chunks"}}}));
    }
  }
  must(writer.finish().error);
  return written;
}

Descriptor::Descriptor(const std::string& path)
    : number_(open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600)) {}

Descriptor::~Descriptor() { close(number_); }

}  // namespace kgtest
