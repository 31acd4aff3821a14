#include "tools/cli/devices/listing.hpp"

#include <nlohmann/json.hpp>

#include "tools/cli/shared/terminal.hpp"

namespace kinegraph::cli {
namespace {

/// A device chooses its own name, and must not steer the terminal with it.
std::string indented_line(std::size_t indent, const std::string& text) {
  return text.empty() ? "" : std::string(indent, ' ') + printable(text) + "\n";
}

std::string group_text(const std::vector<Attached>& group, const std::string& kind) {
  if (group.empty()) {
    return "No " + kind + " was found.\n";
  }
  const auto labelled = [](const char* label, const std::string& text) {
    return text.empty() ? "" : label + text;
  };
  std::string text = plural(group.size(), kind) + ":\n";
  for (const Attached& one : group) {
    const bool stable = !one.stable_path.empty();
    text += indented_line(2, stable ? one.stable_path : one.path);
    text += indented_line(
        4, joined({one.name, labelled("USB ", one.usb_id), stable ? "now " + one.path : ""}, ", "));
    text += indented_line(4, labelled("axes: ", joined(one.axes, " ")));
    text += indented_line(4, labelled("buttons: ", joined(one.buttons, " ")));
    text += indented_line(4, labelled("you cannot open it: ", one.problem));
  }
  return text;
}

nlohmann::ordered_json group_json(const std::vector<Attached>& group, bool has_controls = false) {
  using Object = nlohmann::ordered_json;
  const auto or_null = [](const std::string& text) {
    return text.empty() ? Object() : Object(text);
  };
  Object list = Object::array();
  for (const Attached& one : group) {
    list.push_back({{"path", one.path},
                    {"stable_path", or_null(one.stable_path)},
                    {"name", one.name},
                    {"usb_id", or_null(one.usb_id)},
                    {"permitted", one.problem.empty()},
                    {"problem", or_null(one.problem)}});
    if (has_controls) {
      list.back()["axes"] = one.axes;
      list.back()["buttons"] = one.buttons;
    }
  }
  return list;
}

}  // namespace

std::string attached_text(const Attachments& all) {
  return (all.serial_ports ? group_text(*all.serial_ports, "serial port")
                           : "Serial ports cannot be listed: install libserialport-dev, and build "
                             "kinegraph again.\n") +
         group_text(all.joysticks, "joystick") + group_text(all.cameras, "camera");
}

std::string attached_json(const Attachments& all) {
  const nlohmann::ordered_json object{
      {"serial_ports", all.serial_ports ? group_json(*all.serial_ports) : nullptr},
      {"joysticks", group_json(all.joysticks, true)},
      {"cameras", group_json(all.cameras)}};
  return object.dump(2, ' ', false, nlohmann::json::error_handler_t::replace) + "\n";
}

int devices_command(bool json) {
  const Attachments all = find_attached(serial_ports());
  print(json ? attached_json(all) : attached_text(all));
  return 0;
}

}  // namespace kinegraph::cli
