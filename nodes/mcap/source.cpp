#include <fmt/core.h>

#include <kinegraph/node.hpp>
#include <memory>

#include "nodes/mcap/rows.hpp"
#include "nodes/shared/playback/playback.hpp"

namespace kinegraph::mcap_source {

/// Plays fields of a topic: out = field * scale + offset, converted from `unit` to SI.
/// A message is due at its time less the origin, and counts as measured then.
/// A step publishes the last complete message that has fallen due since the step before, if any.
struct Source {
  enum class AtEnd { stop, hold };

  kg::Output<kg::Array<double>> out{"out", "the chosen numbers of each message, in SI"};
  kg::Param<kg::Path> file{"file", "the MCAP file to read"};
  kg::Param<std::string> topic{"topic", "a topic with ROS 2 (CDR) or JSON messages"};
  kg::Param<std::optional<kg::Value>> fields{
      "fields",
      "a path such as linear.x or position[2], or a list of them; by default the "
      "message's only numeric field"};
  kg::Param<Clock> time{"time", "which of a message's times counts; header is its header.stamp",
                        kg::choices("log", "publish", "header"), kg::defaults_to("log")};
  kg::Param<Origin> origin{"origin", "whose first message is at 0 s: the file's or the topic's",
                           kg::choices("file", "topic"), kg::defaults_to("file")};
  kg::Param<kg::Numbers> scale{"scale", "multiplies the numbers: one factor, or one for each",
                               kg::unit("1"), kg::defaults_to(1)};
  kg::Param<kg::Numbers> offset{"offset", "is added after scale: one number, or one for each",
                                kg::unit("1"), kg::defaults_to(0)};
  kg::Param<std::string> unit{"unit", "the unit of field * scale + offset, such as rad/s",
                              kg::defaults_to("")};
  kg::Param<std::string> frame{"frame", "the frame that the values are expressed in",
                               kg::defaults_to("")};
  kg::Param<AtEnd> at_end{"at_end", "whether the last message stops the run, or holds",
                          kg::choices("stop", "hold"), kg::defaults_to("stop")};
  kg::Counter skipped{"messages_skipped", "messages that a later one of the same step replaced"};
  kg::Counter missing{"messages_missing", "messages that lack a finite number in a chosen field"};
  kg::Counter late{"messages_late", "messages of a paced run that had not been read in time"};

  std::unique_ptr<Survey> survey;
  Scaling scaling;
  std::unique_ptr<playback::Playback> player;

  void configure(kg::Setup setup) {
    scaling = {*scale, *offset, unit->empty() ? kg::Unit{} : setup.parse_unit(unit, *unit)};
    try {
      survey = std::make_unique<Survey>(
          survey_file({file->text, *topic, read_paths(setup), *time, *origin}));
    } catch (const Error& error) {
      point_at(error.blame, [&](const auto& param) { setup.fail(param, error.what()); });
    }
    for (const Warning& warning : survey->warnings) {
      point_at(warning.blame, [&](const auto& param) { setup.warn(param, warning.text); });
    }
    const std::size_t width = survey->numbers.size();
    for (const kg::Param<kg::Numbers>* param : {&scale, &offset}) {
      if (const std::size_t size = (*param)->size(); size != 1 && size != width) {
        setup.fail(*param, fmt::format("give one number, or one for each number read ({}), not {}",
                                       width, size));
      }
    }
    setup.set_length(out, width);
    setup.set_unit(out, scaling.unit.si);
    setup.set_frame(out, *frame);
    if (*at_end == AtEnd::stop) {
      setup.will_finish();
    }
  }

  void start(kg::Tick tick) {
    player =
        std::make_unique<playback::Playback>(std::make_unique<TopicRows>(*survey, scaling),
                                             survey->count, survey->numbers.size(), tick.paced());
  }

  void step(kg::Tick tick) const {
    if (!player->pending(tick.now)) {
      return;
    }
    const playback::Due due = player->take(tick.now);
    if (due.measured) {
      out.publish(player->values(), *due.measured);
    }
    skipped.add(due.skipped);
    missing.add(due.missing);
    late.add(due.late);
    if (player->finished() && *at_end == AtEnd::stop) {
      tick.finish();
    }
  }

  void stop() { player.reset(); }

 private:
  /// Empty text lets a graph parameter pass on "the default". A number indexes a JSON array.
  std::vector<std::string> read_paths(kg::Setup setup) const {
    using Kind = kg::Value::Kind;
    const std::optional<kg::Value>& given = *fields;
    if (!given || (given->kind == Kind::text && given->text.empty())) {
      return {};
    }
    std::vector<std::string> paths;
    const bool list = given->kind == Kind::list;
    for (const kg::Value& item : list ? std::span(given->items) : std::span(&*given, 1)) {
      if (item.kind == Kind::number) {
        paths.push_back(fmt::format("{}", item.number));
      } else if (item.kind == Kind::text && !item.text.empty()) {
        paths.push_back(item.text);
      } else {
        setup.fail(fields, R"(a field is a path such as "linear.x" or "position[2]")");
      }
    }
    if (paths.empty()) {
      setup.fail(fields, "the list of fields is empty");
    }
    return paths;
  }

  template <class Report>
  void point_at(Blame blame, Report report) const {
    if (blame == Blame::file) {
      report(file);
    } else if (blame == Blame::time) {
      report(time);
    } else if (blame == Blame::fields && fields->has_value()) {
      report(fields);
    } else {
      report(topic);
    }
  }
};

}  // namespace kinegraph::mcap_source

KINEGRAPH_NODE(kinegraph::mcap_source::Source, "source.mcap",
               "plays fields of a topic in an MCAP file at their times", kg::source);
