#include "tools/cli/shared/result_files.hpp"

#include <fmt/core.h>
#include <sys/file.h>

#include <algorithm>

#include "tools/cli/shared/terminal.hpp"

namespace kinegraph::cli {

ResultFiles::ResultFiles(std::optional<std::string> csv, std::optional<std::string> plot, bool json,
                         Diagnostics& errors)
    : csv_path_(std::move(csv)), plot_path_(std::move(plot)), errors_(errors) {
  if (json && csv_path_ == "-") {
    errors.error({}, "--json and --csv - cannot share standard output");
  }
  if (plot_path_ && !plot_path_->ends_with(".svg") && !plot_path_->ends_with(".SVG")) {
    errors.error({},
                 fmt::format("--plot writes SVG, so {} should end in .svg", quote(*plot_path_)));
  }
}

void ResultFiles::add(OutputFile& file, const Model& model, bool is_recording) {
  if (std::string why = file.objection(model.documents.input_files, is_recording); !why.empty()) {
    errors_.error({}, std::move(why));
  }
  if (std::any_of(files_.begin(), files_.end(),
                  [&](const OutputFile* other) { return other->is_same_file_as(file.path()); })) {
    errors_.error({}, fmt::format("two flags name the same file, {}", quote(file.path())));
  }
  files_.push_back(&file);
}

void ResultFiles::open(const Model& model, const std::string& title) {
  if (csv_path_) {
    sinks_.push_back(&csv_.emplace(*csv_path_, columns_of(model)));
    add(csv_->file, model, false);
  }
  if (plot_path_) {
    sinks_.push_back(&plot_.emplace(*plot_path_, title, columns_of(model)));
    add(plot_->file, model, false);
  }
  if (!files_.empty() && model.outputs.empty()) {
    errors_.warning(
        {},
        model.flat.outputs.empty()
            ? R"(the graph has no "outputs", so there is nothing to write)"
            : R"(this host computes none of the graph's "outputs", so there is nothing to write)");
  }
}

int ResultFiles::open_recording(const Model& model, const std::string& path, bool overwrites) {
  if (path == "-") {
    errors_.error({}, "--record needs a file or a named pipe, not standard output");
    return -1;
  }
  add(recording_.emplace(path), model, true);
  if (errors_.failed()) {
    return -1;
  }
  if (!path.starts_with("/dev/") && flock(recording_->descriptor(), LOCK_EX | LOCK_NB) != 0 &&
      errno == EWOULDBLOCK) {
    errors_.error({}, fmt::format("another run is recording to {}", quote(path)));
  } else if (recording_->holds_data() && !overwrites) {
    errors_.error({}, fmt::format("{} exists, so it is not overwritten", quote(path)),
                  "choose another name, or add --overwrite");
  }
  return recording_->descriptor();
}

void ResultFiles::begin() {
  for (OutputFile* file : files_) {
    file->begin();
  }
}

bool ResultFiles::finish() {
  if (csv_) {
    csv_->finish();
  }
  if (plot_) {
    plot_->finish();
  }
  if (recording_) {
    recording_->close();
  }
  bool written = true;
  for (const OutputFile* file : files_) {
    if (!file->error().empty()) {
      print_error(fmt::format("kinegraph: {}\n", file->error()));
      written = false;
    }
  }
  return written;
}

void ResultFiles::print_summary(const std::string& text) const {
  (csv_path_ == "-" ? print_error : print)(text);
}

}  // namespace kinegraph::cli
