#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <bitset>

#include "runtime/mcap/writer.hpp"
#include "runtime/run/run.hpp"
#include "tools/cli/files/commands.hpp"
#include "tools/cli/files/faults.hpp"
#include "tools/cli/files/new_file.hpp"
#include "tools/cli/files/survey.hpp"
#include "tools/cli/shared/stop_signals.hpp"
#include "tools/cli/shared/terminal.hpp"

namespace kinegraph::cli {
namespace {

constexpr std::size_t loose_chunk_size = 1U << 20U;

class Copier {
 public:
  Copier(mcap::Reader& reader, int descriptor)
      : reader_(reader), writer_(descriptor, {.reserve = 0}) {}

  /// Throws std::system_error if the copy cannot be written.
  void copy_all() {
    const std::atomic<bool>& stopped = catch_stop_signals();
    must(writer_.begin(reader_.header()));
    for (auto item = faults.next(reader_); item != mcap::Item::end; item = faults.next(reader_)) {
      must(stopped ? std::make_error_code(std::errc::operation_canceled) : std::error_code());
      copy(item);
    }
    for (const auto& [id, channel] : reader_.channels()) {
      define_channel(id);
    }
    must(writer_.finish().error);
  }

  const mcap::Writer& writer() const { return writer_; }

  FileFaults faults;
  Tally kept;
  std::uint64_t without_channel = 0;  // messages
  std::uint64_t without_schema = 0;   // channels

 private:
  static void must(std::error_code error) {
    if (error) {
      throw std::system_error(error);
    }
  }

  void copy(mcap::Item item) {
    if (item == mcap::Item::schema) {
      define_schema(reader_.schema().id);
    } else if (item == mcap::Item::channel) {
      define_channel(reader_.channel().id);
    } else if (item == mcap::Item::attachment) {
      must(writer_.write(reader_.attachment()));
    } else if (item == mcap::Item::metadata) {
      must(writer_.write(reader_.metadata()));
    } else if (item == mcap::Item::message) {
      if (writer_.chunk_size() + reader_.message().data.size() > loose_chunk_size) {
        must(writer_.close_chunk());
      }
      add(reader_.message());
    } else if (reader_.open_chunk()) {
      must(writer_.close_chunk());
      for (const mcap::Message message : reader_.messages()) {
        add(message);
      }
      must(writer_.close_chunk());
    }
  }

  void add(const mcap::Message& message) {
    if (channels_[message.channel] || define_channel(message.channel)) {
      writer_.add_message(message);
      kept.add(message.log_time);
    } else {
      ++without_channel;
    }
  }

  // Each returns whether the copy now has it.
  bool define_schema(std::uint16_t id) {
    if (const mcap::Schema* schema = reader_.find_schema(id); schema != nullptr && !schemas_[id]) {
      must(writer_.write(*schema));
      schemas_[id] = true;
    }
    return schemas_[id];
  }

  bool define_channel(std::uint16_t id) {
    if (const mcap::Channel* found = reader_.find_channel(id); found != nullptr && !channels_[id]) {
      mcap::Channel channel = *found;
      // Other readers refuse a whole file for one channel whose schema is missing.
      if (channel.schema_id != 0 && !define_schema(channel.schema_id)) {
        channel.schema_id = 0;
        ++without_schema;
      }
      must(writer_.write(channel));
      channels_[id] = true;
    }
    return channels_[id];
  }

  mcap::Reader& reader_;
  mcap::Writer writer_;
  std::bitset<65536> schemas_;
  std::bitset<65536> channels_;
};

std::string default_copy_name(std::string_view file) {
  file.remove_suffix(file.ends_with(".mcap") ? 5 : 0);
  return fmt::format("{}.recovered.mcap", file);
}

bool would_write_to(const std::string& file, const std::string& copy) {
  struct stat from {};
  struct stat to {};
  return stat(file.c_str(), &from) == 0 &&
         (copy == "-" ? fstat(STDOUT_FILENO, &to) : stat(copy.c_str(), &to)) == 0 &&
         from.st_dev == to.st_dev && from.st_ino == to.st_ino;
}

std::string loss_text(const FileFault& fault) {
  const mcap::Status& status = fault.status;
  if (status.after_data) {
    return status.part == mcap::Part::unknown
               ? "the damage could not be found, and may be in the copy's metadata or channels"
               : "";
  }
  if (fault.skipped == 0) {
    return status.state == mcap::State::cut ? "lost: whatever came after the cut" : "";
  }
  std::string what =
      fmt::format("lost: {} at byte {}", plural(fault.skipped, "byte"), status.offset);
  if (status.part == mcap::Part::chunk) {
    what += fmt::format(", with chunk {}", status.chunk);
    if (status.has_times) {
      what += fmt::format(" ({} s to {} s)", mcap::seconds_text(status.start_time),
                          mcap::seconds_text(status.end_time));
    }
  }
  return what + (status.state == mcap::State::cut ? ", and whatever came after the cut" : "");
}

std::string recovery_text(const std::string& copy, const Copier& copier) {
  std::string text = fmt::format("wrote {}: {} in {}", mcap::printable(copy),
                                 plural(copier.kept.messages, "message"),
                                 plural(copier.writer().chunk_count(), "chunk"));
  if (copier.kept.messages > 0) {
    text += fmt::format(", {} s to {} s", mcap::seconds_text(copier.kept.start),
                        mcap::seconds_text(copier.kept.end));
  }
  std::vector<std::string> losses;
  for (const FileFault& fault : copier.faults.listed()) {
    losses.push_back(loss_text(fault));
  }
  if (copier.faults.count() > losses.size()) {
    losses.push_back(fmt::format("and {} more", copier.faults.count() - losses.size()));
  }
  if (copier.without_channel > 0) {
    losses.push_back(fmt::format("lost: {} whose channel is unknown",
                                 plural(copier.without_channel, "message")));
  }
  if (copier.without_schema > 0) {
    losses.push_back(
        fmt::format("lost: the schema of {}", plural(copier.without_schema, "channel")));
  }
  const std::string lost = joined(losses, "\n");
  return fmt::format("{}\n{}\n", text, lost.empty() ? "nothing was lost" : lost);
}

int give_up(const std::string& file, std::string_view cause, ExitStatus status) {
  print_error(fmt::format("{}: {}\n", mcap::printable(file), cause));
  return static_cast<int>(status);
}

}  // namespace

int recover_command(const RecoverArguments& arguments) {
  const std::string copy = arguments.output.value_or(default_copy_name(arguments.file));
  mcap::Reader reader(arguments.file);
  if (is_refusal(reader.status().state)) {
    return give_up(arguments.file, reader.status().message, ExitStatus::bad_input);
  }
  if (copy.empty()) {
    return give_up("kinegraph", "the name of the copy is empty", ExitStatus::bad_input);
  }
  if (would_write_to(arguments.file, copy)) {
    return give_up(copy, "it is the file to recover; give the copy another name",
                   ExitStatus::bad_input);
  }
  NewFile file(copy, arguments.overwrite);
  if (!file.error().empty()) {
    return give_up(copy, "cannot write it: " + file.error(), ExitStatus::bad_input);
  }

  Copier copier(reader, file.descriptor());
  try {
    copier.copy_all();
  } catch (const std::system_error& error) {
    return give_up(copy, "cannot write it: " + error.code().message(), ExitStatus::fault);
  }
  print_error(copier.faults.text(arguments.file));
  const mcap::State state = copier.faults.state();
  if (is_refusal(state) || (state == mcap::State::unsupported && copier.kept.messages == 0)) {
    return give_up(copy, "not written", ExitStatus::bad_input);
  }
  if (!file.keep()) {
    return give_up(copy, "cannot write it: " + file.error(), ExitStatus::fault);
  }
  (copy == "-" ? print_error : print)(recovery_text(copy, copier));
  return static_cast<int>(ExitStatus::fine);
}

}  // namespace kinegraph::cli
