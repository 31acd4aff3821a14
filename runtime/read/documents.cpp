#include "runtime/read/documents.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <system_error>

#include "runtime/read/json.hpp"
#include "runtime/read/limits.hpp"
#include "runtime/text/decode.hpp"

namespace kinegraph {
namespace {

std::string read_descriptor(int fd, std::string& bytes) {
  struct stat status {};
  if (fstat(fd, &status) != 0 || S_ISDIR(status.st_mode)) {
    return "it is a folder";
  }
  if (!S_ISREG(status.st_mode) && !S_ISFIFO(status.st_mode)) {
    return "it is not a file";
  }
  fcntl(fd, F_SETFL, 0);
  std::size_t used = 0;
  auto expected = static_cast<std::size_t>(status.st_size);
  while (std::max(used, expected) <= limits::file_bytes) {
    constexpr std::size_t block = 1U << 16U;
    bytes.resize(std::max(expected, used) + block);
    const ssize_t count = read(fd, bytes.data() + used, bytes.size() - used);
    if (count < 0 && errno != EINTR) {
      return std::generic_category().message(errno);
    }
    if (count == 0) {
      bytes.resize(used);
      return {};
    }
    used += std::max<ssize_t>(count, 0);
  }
  return fmt::format("it is larger than the limit of {} MiB", limits::file_bytes >> 20U);
}

}  // namespace

std::string read_whole_file(const std::string& path, std::string& bytes) {
  // Without O_NONBLOCK, opening a pipe that nobody writes to would wait for ever.
  const int fd = open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
  if (fd < 0) {
    return std::generic_category().message(errno);
  }
  std::string cause = read_descriptor(fd, bytes);
  close(fd);
  return cause;
}

std::string resolve_path(const Value& text) {
  if (text.place.source == nullptr || text.text.empty()) {
    return std::string(text.text);
  }
  const std::filesystem::path joined = std::filesystem::path(text.place.source->folder) / text.text;
  // "a/../b" reads better as "b", but is another file if a is a symbolic link.
  const std::filesystem::path tidy = joined.lexically_normal();
  std::error_code ignored;
  return tidy == joined || std::filesystem::equivalent(tidy, joined, ignored) ? tidy : joined;
}

const Value& Documents::load(const std::string& path, Place named_at) {
  if (const auto known = by_path_.find(path); known != by_path_.end()) {
    return *known->second;
  }
  std::error_code ignored;
  const std::string canonical = std::filesystem::canonical(path, ignored);
  if (const auto known = by_path_.find(canonical); known != by_path_.end()) {
    return *(by_path_[path] = known->second);
  }

  Value* root = arena.keep(Value::of(Value::Kind::invalid, named_at));
  std::string bytes;
  if (const std::string cause = read_whole_file(path, bytes); !cause.empty()) {
    diagnostics.error(named_at, fmt::format("cannot read {}: {}", quote(path), cause));
    return *root;
  }
  input_files.push_back(path);
  text::Decoded decoded = text::decode(bytes);
  const Source& source = sources_.emplace_back(
      Source{path, std::move(decoded.utf8), std::filesystem::path(path).parent_path()});
  if (decoded.error.empty()) {
    *root = parse_json(source, arena, diagnostics);
  } else {
    diagnostics.error({&source, static_cast<std::uint32_t>(source.text.size())}, decoded.error);
  }
  by_path_[path] = root;
  if (!canonical.empty()) {
    by_path_[canonical] = root;
  }
  return *root;
}

const Source& Documents::add_argument(std::string name, std::string text) {
  return sources_.emplace_back(Source{std::move(name), std::move(text), "", true});
}

}  // namespace kinegraph
