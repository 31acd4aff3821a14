#include "tools/cli/shared/output_files.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <cmath>
#include <fstream>
#include <kinegraph/declare.hpp>
#include <system_error>
#include <utility>

#include "runtime/mcap/records.hpp"

namespace kinegraph::cli {
namespace {

template <class... Arguments>
void append_number(std::string& text, Arguments... arguments) {
  std::array<char, 40> digits{};
  text.append(digits.data(),
              std::to_chars(digits.data(), digits.data() + digits.size(), arguments...).ptr);
}

/// Exactly, from the nanoseconds.
void append_seconds(std::string& text, Time time) {
  constexpr Time second = 1'000'000'000;
  append_number(text, time / second);
  if (time % second != 0) {
    const std::size_t point = text.size();
    append_number(text, second + time % second);
    text[point] = '.';
    text.erase(text.find_last_not_of('0') + 1);
  }
}

std::vector<plot::Series> series_of(const std::vector<Column>& columns) {
  std::vector<plot::Series> series;
  series.reserve(columns.size());
  for (const Column& column : columns) {
    series.push_back({std::string(column.output), column.name,
                      column.unit == Dimension::pure() ? "" : column.unit.text()});
  }
  return series;
}

}  // namespace

OutputFile::OutputFile(std::string path) : path_(std::move(path)) {
  if (path_ == "-") {
    fd_ = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
  } else {
    fd_ = open(path_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    made_ = fd_ >= 0;
    if (fd_ < 0 && errno == EEXIST) {
      fd_ = open(path_.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC | O_NOCTTY, 0666);
    }
  }
  if (fd_ < 0) {
    fail();
  }
}

OutputFile::~OutputFile() {
  close();
  if (made_ && !begun_) {
    unlink(path_.c_str());
  }
}

void OutputFile::fail() {
  if (error_.empty()) {
    error_ =
        fmt::format("cannot write {}: {}", quote(path_), std::generic_category().message(errno));
  }
}

bool OutputFile::is_same_file_as(const std::string& other) const {
  struct stat ours {};
  struct stat theirs {};
  return fstat(fd_, &ours) == 0 && stat(other.c_str(), &theirs) == 0 && S_ISREG(ours.st_mode) &&
         ours.st_dev == theirs.st_dev && ours.st_ino == theirs.st_ino;
}

bool OutputFile::holds_data() const {
  struct stat status {};
  return path_ != "-" && fstat(fd_, &status) == 0 && S_ISREG(status.st_mode) && status.st_size > 0;
}

std::string OutputFile::objection(const std::vector<std::string>& inputs,
                                  bool may_be_recording) const {
  if (!error_.empty()) {
    return error_;
  }
  if (std::any_of(inputs.begin(), inputs.end(),
                  [this](const std::string& input) { return is_same_file_as(input); })) {
    return fmt::format("{} is a file that the graph uses, so it is not overwritten", quote(path_));
  }
  std::string start(mcap::magic.size(), '\0');
  if (!may_be_recording && holds_data() &&
      std::ifstream(path_, std::ios::binary).read(start.data(), mcap::magic.size()) &&
      start == mcap::magic) {
    return fmt::format("{} is a recording, so it is not overwritten", quote(path_));
  }
  return {};
}

void OutputFile::begin() {
  begun_ = true;
  struct stat status {};
  if (path_ != "-" && fstat(fd_, &status) == 0 && S_ISREG(status.st_mode) &&
      ftruncate(fd_, 0) != 0) {
    fail();
  }
}

void OutputFile::write(std::string_view bytes) {
  while (!bytes.empty() && error_.empty()) {
    const ssize_t count = ::write(fd_, bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) {
      fail();
    }
    bytes.remove_prefix(std::max<ssize_t>(count, 0));
  }
}

void OutputFile::close() {
  if (fd_ >= 0 && ::close(std::exchange(fd_, -1)) != 0) {
    fail();
  }
}

CsvWriter::CsvWriter(const std::string& path, std::vector<Column> columns)
    : file(path), columns_(std::move(columns)), pending_("time") {
  for (const Column& column : columns_) {
    pending_ += ',' + column.name;  // Names have only letters, digits, _ and dots.
  }
  pending_ += '\n';
}

void CsvWriter::add(const Row& row) {
  append_seconds(pending_, row.time());
  for (const Column& column : columns_) {
    pending_ += ',';
    if (!row.has(column)) {
      continue;
    }
    if (is_float(column.kind)) {
      const double value = row.number(column);
      append_number(pending_, std::isnan(value) ? std::abs(value) : value);
    } else {
      visit_scalar(column.kind, [&](auto value) {
        std::memcpy(&value, row.bytes(column), sizeof value);
        append_number(pending_, value);
      });
    }
  }
  pending_ += '\n';
  constexpr std::size_t block = 1U << 16U;
  if (pending_.size() >= block) {
    pause();
  }
}

void CsvWriter::pause() {
  file.write(pending_);
  pending_.clear();
}

void CsvWriter::finish() {
  pause();
  file.close();
}

PlotWriter::PlotWriter(const std::string& path, const std::string& title,
                       std::vector<Column> columns)
    : file(path), columns_(std::move(columns)), plot_(title, series_of(columns_)) {}

void PlotWriter::add(const Row& row) {
  for (std::size_t i = 0; i < columns_.size(); ++i) {
    if (row.is_new(columns_[i])) {
      plot_.add(i, kg::seconds(row.time()), row.number(columns_[i]));
    }
  }
}

void PlotWriter::finish() {
  file.write(plot_.svg());
  file.close();
}

}  // namespace kinegraph::cli
