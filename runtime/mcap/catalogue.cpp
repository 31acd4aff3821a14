#include "runtime/mcap/catalogue.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace kinegraph::mcap {
namespace {

bool agree(const Schema& a, const Schema& b) { return a == b; }

bool agree(const Channel& a, const Channel& b) {
  if (a.schema_id != b.schema_id || a.topic != b.topic || a.encoding != b.encoding ||
      a.metadata.size() != b.metadata.size()) {
    return false;
  }
  // Some writers keep the entries in a hash table, so two copies may differ in order.
  const auto sorted = [](KeyValues entries) {
    std::sort(entries.begin(), entries.end());
    return entries;
  };
  return a.metadata == b.metadata || sorted(a.metadata) == sorted(b.metadata);
}

std::uint64_t overhead(const Schema& /*schema*/) { return 0; }
std::uint64_t overhead(const Channel& channel) {
  return channel.metadata.capacity() * sizeof(KeyValues::value_type);
}

}  // namespace

template <class Record>
std::optional<Flaw> Catalogue::add(Opcode opcode, Cursor& content,
                                   std::map<std::uint16_t, Record>& known) {
  const std::uint64_t length = content.left();
  Record record;
  decode(content, record);
  if (!content.ok()) {
    return content.flaw();
  }
  const std::uint16_t id = record.id;
  if (opcode == Opcode::schema && id == 0) {
    return std::nullopt;  // the specification lets readers ignore it
  }
  if (const auto earlier = known.find(id); earlier == known.end()) {
    const std::uint64_t size = size_ + length + overhead(record);
    if (size > max_definitions_size) {
      return past_limit("with it the schemas and channels take", size, max_definitions_size);
    }
    size_ = size;
    known.emplace(id, std::move(record));
  } else if (!agree(earlier->second, record)) {
    return Flaw{fmt::format("it differs from another record of {} {}",
                            opcode == Opcode::schema ? "schema" : "channel", id)};
  }
  if (opcode == Opcode::channel) {
    has_channel_[id] = true;
  }
  report(opcode, id);
  return std::nullopt;
}

std::optional<Flaw> Catalogue::define(Opcode opcode, Cursor& content) {
  if (content.left() > max_definitions_size) {
    return past_limit("a schema or channel takes", content.left(), max_definitions_size);
  }
  return opcode == Opcode::schema ? add(opcode, content, schemas_)
                                  : add(opcode, content, channels_);
}

void Catalogue::adopt(Catalogue& other) {
  schemas_.merge(other.schemas_);
  channels_.merge(other.channels_);
  has_channel_ |= other.has_channel_;
  size_ = std::max(size_, other.size_);
  other = Catalogue();
}

void Catalogue::report_all() {
  for (const auto& [id, schema] : schemas_) {
    report(Opcode::schema, id);
  }
  for (const auto& [id, channel] : channels_) {
    report(Opcode::channel, id);
  }
}

std::optional<Catalogue::Entry> Catalogue::next_to_report() {
  if (to_report_.empty()) {
    return std::nullopt;
  }
  const Entry entry = to_report_.front();
  to_report_.pop_front();
  return entry;
}

void Catalogue::report(Opcode opcode, std::uint16_t id) {
  auto& reported = opcode == Opcode::schema ? reported_schemas_ : reported_channels_;
  if (!reported[id]) {
    reported[id] = true;
    to_report_.push_back({opcode, id});
  }
}

}  // namespace kinegraph::mcap
