// The files of --csv and --plot.
#pragma once

#include <string>
#include <vector>

#include "runtime/observe/row_feed.hpp"
#include "tools/plot/plot.hpp"

namespace kinegraph::cli {

/// Is opened early, to find out that it can be, but loses what it held only once a run has begun.
class OutputFile {
 public:
  /// "-" is standard output.
  explicit OutputFile(std::string path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  /// Removes a file that it made and never began.
  ~OutputFile();

  void begin();
  void write(std::string_view bytes);
  void close();

  const std::string& path() const { return path_; }
  /// The first thing that went wrong; empty if nothing has.
  const std::string& error() const { return error_; }
  bool is_same_file_as(const std::string& other) const;
  /// Why it cannot or must not be written: it is one of `inputs`, say. Empty if it may be.
  std::string objection(const std::vector<std::string>& inputs,
                        bool may_be_recording = false) const;
  /// Whether `begin` would lose anything.
  bool holds_data() const;
  int descriptor() const { return fd_; }

 private:
  void fail();

  std::string path_;
  std::string error_;
  int fd_ = -1;
  bool made_ = false;
  bool begun_ = false;
};

class CsvWriter : public RowSink {
 public:
  CsvWriter(const std::string& path, std::vector<Column> columns);

  OutputFile file;

  void add(const Row& row) override;
  void pause() override;
  void finish();

 private:
  std::vector<Column> columns_;
  std::string pending_;
};

class PlotWriter : public RowSink {
 public:
  PlotWriter(const std::string& path, const std::string& title, std::vector<Column> columns);

  OutputFile file;

  void add(const Row& row) override;
  void finish();

 private:
  std::vector<Column> columns_;
  plot::Plot plot_;
};

}  // namespace kinegraph::cli
