// The files that one run or replay writes: opened together, begun together and finished together.
#pragma once

#include <optional>

#include "tools/cli/shared/output_files.hpp"

namespace kinegraph::cli {

class ResultFiles {
 public:
  /// Reports what is wrong with the flags themselves.
  ResultFiles(std::optional<std::string> csv, std::optional<std::string> plot, bool json,
              Diagnostics& errors);

  /// Opens --csv and --plot. `title` is the plot's.
  void open(const Model& model, const std::string& title);
  /// After `open`. Returns the descriptor.
  int open_recording(const Model& model, const std::string& path, bool overwrites);

  const std::vector<RowSink*>& sinks() const { return sinks_; }
  /// Only now do they lose what they held.
  void begin();
  /// False, after saying why, if one could not be written.
  bool finish();
  /// Where the table is not.
  void print_summary(const std::string& text) const;

 private:
  void add(OutputFile& file, const Model& model, bool is_recording);

  std::optional<std::string> csv_path_;
  std::optional<std::string> plot_path_;
  Diagnostics& errors_;
  std::optional<CsvWriter> csv_;
  std::optional<PlotWriter> plot_;
  std::optional<OutputFile> recording_;
  std::vector<OutputFile*> files_;
  std::vector<RowSink*> sinks_;
};

}  // namespace kinegraph::cli
