// The topic's messages as rows in SI, in order of time.
#pragma once

#include <kinegraph/setup.hpp>
#include <kinegraph/values.hpp>
#include <vector>

#include "nodes/mcap/survey.hpp"
#include "nodes/mcap/topic.hpp"
#include "nodes/shared/playback/rows.hpp"

namespace kinegraph::mcap_source {

struct Scaling {
  kg::Numbers scale;
  kg::Numbers offset;
  kg::Unit unit;
};

class TopicRows : public playback::RowSource {
 public:
  /// The survey must outlive it.
  TopicRows(const Survey& survey, Scaling scaling);

  std::optional<playback::Row> next(const std::stop_token& stop) override;
  std::span<const double> values() const override { return values_; }

 private:
  struct Sample {
    std::uint64_t time = 0;
    std::vector<double> values{};  // none if any is missing

    std::size_t bytes() const { return values.capacity() * sizeof(double); }
  };

  std::optional<Sample> read(const std::stop_token& stop);

  const Survey& survey_;
  Scaling scaling_;
  messages::FieldTree fields_;
  TopicReader topic_;
  messages::TimeOrder<Sample> order_;
  std::vector<double> values_;
  std::uint64_t given_ = 0;
};

}  // namespace kinegraph::mcap_source
