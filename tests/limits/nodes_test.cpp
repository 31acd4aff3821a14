// The limits that nodes' pages state: point clouds, images, state machines and the rest.
#include "tests/limits/edge.hpp"

namespace edge::nodes {

/// A plugin whose library is missing is left out of the build.
bool lacks(const std::string& plugin) {
  return !std::filesystem::exists(kgtest::build_path("lib/kinegraph/" + plugin + ".so"));
}

Words checking(const Desk& desk, const std::string& nodes) {
  return {"check", run_of(desk, nodes)[1]};
}

std::string constant(std::size_t length) {
  return R"(, "u": {"type": "source.constant", "params": {"value": [)" + repeated(length, "0") +
         "]}}";
}

Words playing_clouds(const Desk& desk) {
  return run_of(desk, node_of("source.pcd", R"("files": ["clouds"])"));
}

void write_cloud(const Desk& desk, std::size_t number, std::size_t points, std::size_t bytes = 0) {
  const std::string header =
      fmt::format("FIELDS x y z\nSIZE 1 1 1\nTYPE U U U\nPOINTS {}\nDATA binary\n", points);
  write_sparse(desk, fmt::format("clouds/{}.pcd", number), header,
               bytes == 0 ? 3 * points : bytes - header.size());
}

Words with_points(const Desk& desk, std::size_t points) {
  for (std::size_t i = 0; i * 4'000'000 < points; ++i) {
    write_cloud(desk, i, std::min<std::size_t>(points - i * 4'000'000, 4'000'000));
  }
  return playing_clouds(desk);
}

Words with_cloud(const Desk& desk, std::size_t points) {
  write_cloud(desk, 0, points);
  return playing_clouds(desk);
}

Words with_cloud_bytes(const Desk& desk, std::size_t bytes) {
  write_cloud(desk, 0, 1, bytes);
  return playing_clouds(desk);
}

TEST_CASE("the limits of a point cloud" * doctest::skip(lacks("localise"))) {
  check_past({4'000'000, "4000000"}, with_cloud);
  check_past({512 * mib, "at most 512 MiB", {64}}, with_cloud_bytes);
  check_edge({10'000, "more than 10 km"}, [](const Desk& desk, std::size_t metres) {
    desk.write("clouds/a.pcd", fmt::format("FIELDS x y z\nPOINTS 1\nDATA ascii\n0 {} 0\n", metres));
    return playing_clouds(desk);
  });
}

TEST_CASE("the largest point clouds are read" *
          doctest::skip(lacks("localise") || !kgtest::runs_long_tests())) {
  check_at({4'000'000, "4000000", {512, 10}}, with_cloud);
  check_at({512 * mib, "512 MiB", {1152, 30}}, with_cloud_bytes);
  check_edge({100'000'000, "more than 100000000 points", {2048, 60}}, with_points);
}

TEST_CASE("the limit of an image's sides") {
  for (const char* sides : {R"("width": {}, "height": 1)", R"("width": 1, "height": {})"}) {
    check_edge({8192, "at most 8192"}, [&](const Desk& desk, std::size_t pixels) {
      return run_of(desk, node_of("image.test_pattern", fmt::format(fmt::runtime(sides), pixels)));
    });
  }
}

Words with_calibration(const Desk& desk, std::size_t bytes) {
  std::string file = "width: 8\nheight: 8\nK: [9, 0, 4, 0, 9, 4, 0, 0, 1]\nD: [0, 0, 0, 0]\n#";
  file.resize(bytes, 'a');
  desk.write("camera.yaml", file);
  return checking(desk, node_of("sensor.tag_camera", R"("camera": {"file": "camera.yaml"},
                                "tags": [{"id": 0, "size": 1, "position": [0, 0, 2]}])"));
}

TEST_CASE("the limits of cameras' files and tags" *
          doctest::skip(lacks("apriltag") || lacks("footage") || !kgtest::runs_long_tests())) {
  check_edge({16 * mib, "larger than 16 MiB", {512, 10}}, with_calibration);
  check_edge({256, "at most 256", {512}}, [](const Desk& desk, std::size_t count) {
    return checking(
        desk,
        node_of("sensor.tag_camera",
                R"("camera": {"width": 8, "height": 8, "focal_length": 9}, "tags": [)" +
                    repeated(count, R"({{"id": {0}, "size": 1, "position": [0, 0, 2]}})") + "]"));
  });
  const auto images = [](const Desk& desk) {
    return run_of(desk, node_of("source.images", R"("folder": "images")"));
  };
  check_edge({8192, "8192", {512}}, [&](const Desk& desk, std::size_t pixels) {
    write_sparse(desk, "images/0.pgm", fmt::format("P5\n{} 1\n255\n", pixels), pixels);
    return images(desk);
  });
  check_past({512 * mib, "larger than 512 MiB"}, [&](const Desk& desk, std::size_t bytes) {
    write_sparse(desk, "images/0.pgm", "", bytes);
    return images(desk);
  });
}

Words with_machine(const Desk& desk, const std::string& value, const std::string& states) {
  return run_of(desk,
                node_of("task.state_machine", R"("outputs": [{"name": "y", "value": ")" + value +
                                                  R"("}], "states": [)" + states + "]"));
}

TEST_CASE("the limits of a state machine") {
  const std::string one = R"({"name": "A"})";
  check_edge({1000, "at most 1000 states"}, [](const Desk& desk, std::size_t count) {
    return with_machine(desk, "1", repeated(count, R"({{"name": "S{0}"}})"));
  });
  check_edge({100, "nested more than 100 deep"}, [&](const Desk& desk, std::size_t depth) {
    return with_machine(desk, std::string(depth - 1, '(') + "1" + std::string(depth - 1, ')'), one);
  });
  check_edge({200, "200 in a chain"}, [&](const Desk& desk, std::size_t terms) {
    return with_machine(desk, repeated(terms, "time", "+"), one);
  });
  // A sum of n names has 2 n - 1 terms.
  check_edge({5000, "more than 10000 terms"}, [&](const Desk& desk, std::size_t names) {
    return with_machine(desk,
                        repeated(names / 100, '(' + repeated(100, "time", "+") + ')', "+") +
                            repeated(names % 100, "+time", ""),
                        one);
  });
}

TEST_CASE("the limits of general nodes' lists") {
  check_edge({64, "at most 64"}, [](const Desk& desk, std::size_t count) {
    return checking(
        desk, node_of("source.operator", R"("buttons": [)" + repeated(count, R"("b{0}")") + "]"));
  });
  check_edge({200, "at most 200"}, [](const Desk& desk, std::size_t states) {
    const std::string row = '[' + repeated(states, "0") + ']';
    return run_of(desk, node_of("control.state_space",
                                R"("domain": "discrete", "B": )" + row + R"(, "A": [)" +
                                    repeated(states, row) + "]",
                                R"("in": "u.out")") +
                            constant(1));
  });
}

TEST_CASE("the limits of joints and thrusters" * doctest::skip(lacks("arm") || lacks("allocate"))) {
  check_edge({16, "16"}, [](const Desk& desk, std::size_t count) {
    return run_of(desk, node_of("arm.kinematics",
                                R"("arm": {"joints": [)" + repeated(count, R"({"a": 1})") + "]}",
                                R"("joints": "u.out")") +
                            constant(count));
  });
  check_edge({32, "32"}, [](const Desk& desk, std::size_t count) {
    std::string thrusters;
    for (std::size_t i = 0; i < count; ++i) {
      const auto along = [](std::size_t axis, int sign) {
        return fmt::format("[{}, {}, {}]", axis == 0 ? sign : 0, axis == 1 ? sign : 0,
                           axis == 2 ? sign : 0);
      };
      thrusters += fmt::format(R"({}{{"position": {}, "direction": {}}})", i == 0 ? "" : ",",
                               along((i + 1) % 3, i / 3 % 2 == 0 ? 1 : -1),
                               along(i % 3, i / 6 % 2 == 0 ? 1 : -1));
    }
    return run_of(desk,
                  node_of("allocate.thrusters", R"("max": 1, "thrusters": [)" + thrusters + "]",
                          R"("wrench": "u.out")") +
                      constant(6));
  });
}

// `check` opens no port.
TEST_CASE("the limits of devices' lists" * doctest::skip(lacks("serial") || lacks("joystick"))) {
  check_edge({64, "at most 64 numbers"}, [](const Desk& desk, std::size_t count) {
    return checking(
        desk, node_of("device.serial_reader", R"("port": "none", "read": {"fields": [)" +
                                                  repeated(count, R"({{"name": "f{0}"}})") + "]}"));
  });
  check_edge({16, "at most 16"}, [](const Desk& desk, std::size_t count) {
    return checking(desk, node_of("device.joystick", R"("port": "none", "axes": [)" +
                                                         repeated(count, R"("X")") + "]"));
  });
  check_edge({64, "at most 64"}, [](const Desk& desk, std::size_t count) {
    return checking(desk, node_of("device.joystick", R"("port": "none", "buttons": [)" +
                                                         repeated(count, R"("SOUTH")") + "]"));
  });
  check_edge({40, "at most 40 servos"}, [](const Desk& desk, std::size_t count) {
    return checking(
        desk,
        node_of("device.dynamixel", R"("port": "none", "ids": [)" + repeated(count, "{1}") + "]",
                R"("goal": {"from": "u.out", "limits": [-1, 1], "max_age": 1, "safe": "hold"})") +
            constant(count));
  });
}

}  // namespace edge::nodes
