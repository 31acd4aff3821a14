// Files from other writers. The expected values are those published or measured with them.
#include <nlohmann/json.hpp>

#include "tests/runtime/mcap/common.hpp"

namespace {

using Counts = std::map<std::string, int>;
using nlohmann::json;

kgtest::Contents read_data(const std::string& name) {
  kgtest::Contents read = kgtest::read_contents(kgtest::data_path("mcap/" + name + ".mcap"));
  INFO(read.status.message);
  CHECK(read.status.state == mcap::State::complete);
  return read;
}

std::vector<kgtest::KeptMessage> on_topic(const kgtest::Contents& read, const std::string& topic) {
  std::vector<kgtest::KeptMessage> found;
  for (const mcap::Channel& channel : read.channels) {
    std::copy_if(read.messages.begin(), read.messages.end(), std::back_inserter(found),
                 [&](auto& one) { return one.channel == channel.id && channel.topic == topic; });
  }
  return found;
}

void check_figures(const kgtest::Contents& read, const Counts& counts, std::size_t empty_channels,
                   std::uint64_t start, std::uint64_t end) {
  for (const auto& [topic, count] : counts) {
    CHECK(on_topic(read, topic).size() == count);
  }
  CHECK(read.channels.size() == counts.size() + empty_channels);
  const auto [first, last] =
      std::minmax_element(read.messages.begin(), read.messages.end(),
                          [](auto& a, auto& b) { return a.log_time < b.log_time; });
  CHECK(first->log_time == start);
  CHECK(last->log_time == end);
}

json listed_bytes(std::string_view bytes) {
  json list = json::array();
  for (const unsigned char byte : bytes) {
    list.push_back(std::to_string(byte));
  }
  return list;
}

json listed_entries(const mcap::KeyValues& entries) {
  return std::map<std::string, std::string>(entries.begin(), entries.end());
}

json listed_message(const mcap::Message& message) {
  return {{"channel_id", std::to_string(message.channel)},
          {"data", listed_bytes(mcap::text_of(message.data))},
          {"log_time", std::to_string(message.log_time)},
          {"publish_time", std::to_string(message.publish_time)},
          {"sequence", std::to_string(message.sequence)}};
}

/// Adds the item to the lists of its kind, in the form of the conformance suite.
void list_item(mcap::Reader& reader, mcap::Item item, json& lists) {
  if (item == mcap::Item::schema) {
    const mcap::Schema& schema = reader.schema();
    lists["Schema"].push_back({{"data", listed_bytes(schema.data)},
                               {"encoding", schema.encoding},
                               {"id", std::to_string(schema.id)},
                               {"name", schema.name}});
  } else if (item == mcap::Item::channel) {
    const mcap::Channel& channel = reader.channel();
    lists["Channel"].push_back({{"id", std::to_string(channel.id)},
                                {"message_encoding", channel.encoding},
                                {"metadata", listed_entries(channel.metadata)},
                                {"schema_id", std::to_string(channel.schema_id)},
                                {"topic", channel.topic}});
  } else if (item == mcap::Item::attachment) {
    const mcap::Attachment& attachment = reader.attachment();
    lists["Attachment"].push_back({{"create_time", std::to_string(attachment.create_time)},
                                   {"data", listed_bytes(mcap::text_of(attachment.data))},
                                   {"log_time", std::to_string(attachment.log_time)},
                                   {"media_type", attachment.media_type},
                                   {"name", attachment.name}});
  } else if (item == mcap::Item::metadata) {
    lists["Metadata"].push_back({{"metadata", listed_entries(reader.metadata().entries)},
                                 {"name", reader.metadata().name}});
  } else if (item == mcap::Item::message) {
    lists["Message"].push_back(listed_message(reader.message()));
  } else if (reader.open_chunk()) {
    for (const mcap::Message message : reader.messages()) {
      lists["Message"].push_back(listed_message(message));
    }
  }
}

}  // namespace

TEST_CASE("ROS 2 bags read as measured" * doctest::skip(!kgtest::has_data())) {
  const auto talker = read_data("ros2_talker");
  check_figures(talker, {{"/topic", 10}, {"/rosout", 10}}, 1, 1585866235112411371,
                1585866239643508139);
  int count = 0;
  for (const kgtest::KeptMessage& message : on_topic(talker, "/topic")) {
    CHECK(message.data.substr(8, 15) == "Hello, world! " + std::to_string(count++));
  }
  check_figures(read_data("ros2_cdr_test"), {{"/test_topic", 3}, {"/array_topic", 4}}, 0,
                1586406456763032325, 1586406456914169506);
  const auto services = read_data("ros2_topics_and_services");
  check_figures(services, {{"/parameter_events", 7}, {"/add_two_ints/_service_event", 6}}, 3,
                1697522263121459207, 1697522264629347866);
  CHECK(services.metadata.size() == 2);
}

TEST_CASE("zstd and lz4 files read as measured, channel 0 too" *
          doctest::skip(!kgtest::has_data())) {
  for (const auto& [name, chunks, id] :
       {std::tuple("json_protobuf_zstd", 5, 0), std::tuple("json_protobuf_lz4_repacked", 3, 1)}) {
    const auto read = read_data(name);
    check_figures(read, {{"mouse", 292}, {"pose", 1}}, 0, 1756220193253000000, 1756220198698000000);
    CHECK(read.chunks.size() == chunks);
    const auto mouse = on_topic(read, "mouse");
    CHECK(mouse.at(0).data == R"({"clientX":1022.6953125,"clientY":1171.1796875})");
    CHECK((mouse[0].channel == 0) == (id == 0));
    double sum = 0;
    for (const kgtest::KeptMessage& message : mouse) {
      sum += json::parse(message.data).at("clientX").get<double>();
    }
    CHECK(sum == 316469.546875);
  }
}

TEST_CASE("the conformance files give the published records" * doctest::skip(!kgtest::has_data())) {
  for (const std::string name :
       {"NoData", "OneAttachment-ax-pad-st-sum", "OneMessage", "OneMetadata-mdx-st-sum",
        "OneSchemalessMessage-ch-chx-mx-pad-rch-st", "TenMessages", "TenMessages-ch",
        "TenMessages-ch-chx-mx-pad-rch-rsh-st-sum", "TenMessages-ch-chx-mx-rch-rsh-st-sum"}) {
    CAPTURE(name);
    const std::string path = kgtest::data_path("mcap/conformance/" + name);
    const json published = json::parse(kgtest::read_file(path + ".json"));
    json expected;
    for (const json& record : published.at("records")) {
      if (record.at("type") == "DataEnd") {
        break;
      }
      json fields;
      for (const json& field : record.at("fields")) {
        fields[field.at(0).get<std::string>()] = field.at(1);
      }
      expected[record.at("type").get<std::string>()].push_back(fields);
    }
    mcap::Reader reader(path + ".mcap");
    json lists;
    lists["Header"].push_back(
        {{"library", reader.header().library}, {"profile", reader.header().profile}});
    for (mcap::Item item = reader.next(); item != mcap::Item::end; item = reader.next()) {
      list_item(reader, item, lists);
    }
    CHECK(reader.status().message == "");
    CHECK(reader.status().state == mcap::State::complete);
    CHECK(lists.dump() == expected.dump());
  }
}

TEST_CASE("other writers' files, cut anywhere, give the start of their messages" *
          doctest::skip(!kgtest::has_data())) {
  for (const std::string name :
       {"ros2_talker", "ros2_cdr_test", "json_protobuf_lz4_repacked", "conformance/TenMessages",
        "conformance/TenMessages-ch-chx-mx-pad-rch-rsh-st-sum"}) {
    const std::string bytes = kgtest::read_file(kgtest::data_path("mcap/" + name + ".mcap"));
    const auto all = contents_of(bytes).messages;
    for (std::size_t size = 1; size < bytes.size(); size += 1 + bytes.size() / 500) {
      for (const std::size_t zeros : {std::size_t{0}, bytes.size()}) {
        const auto read = contents_of(bytes.substr(0, size) + std::string(zeros, '\0'));
        INFO(name, " ", size, " + ", zeros, ": ", read.status.message);
        REQUIRE(read.status.state == mcap::State::cut);
        REQUIRE(read.messages.size() <= all.size());
        REQUIRE(std::equal(read.messages.begin(), read.messages.end(), all.begin()));
      }
    }
  }
}
