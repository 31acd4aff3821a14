// Messages, and what ROS 2's definitions say that each port must make of them.
import type { Fields } from "./bench";

export const xyz = (x: number, y: number, z: number) => ({ x, y, z });
export const header = { stamp: { sec: 1, nanosec: 2 }, frame_id: "base_link" };
const tilted = { x: 0.1, y: -0.5, z: 0.7, w: 0.5 };
const pose = { position: xyz(1, 2, 3), orientation: tilted };
const poseNumbers = [1, 2, 3, 0.5, 0.1, -0.5, 0.7];
// A third of a turn about (1, 1, 1) takes x to y, y to z, and z to x.
const cycled = { position: xyz(1, 2, 3), orientation: { x: 0.5, y: 0.5, z: 0.5, w: 0.5 } };
const covariance = Array.from({ length: 36 }, (_, i) => i + 1);
const marked = [-1, 0, 0, 0, 0, 0, 0, 0, 0];
const imu = { header, angular_velocity: xyz(1, 2, 3), linear_acceleration: xyz(4, 5, 9.81) };
const twist = { linear: xyz(1, 2, 3), angular: xyz(4, 5, 6) };
const wrench = { header, wrench: { force: xyz(1, 2, 3), torque: xyz(4, 5, 6) } };
const odometry = { header, child_frame_id: "body", pose: { pose: cycled }, twist: { twist } };
const joints = { header, name: ["elbow", "knee"], position: [1, 2], velocity: [3, 4] };
const framed = { frame_id: "base_link" };

export interface Case {
  node: string;
  type: string;
  params?: Fields; // of both nodes
  reading?: Fields; // and of the subscriber alone
  message: Fields;
  ports: Record<string, number[]>;
  wires: string[]; // from the subscriber to the publisher
  echo?: Fields; // if it is not the message
  bad?: Fields[]; // each a change to the message
}

// prettier-ignore
export const cases: Case[] = [
  { node: "float64", type: "std_msgs/Float64", message: { data: -0.1 }, ports: { data: [-0.1] },
    wires: ["data"], bad: [{ data: NaN }, { data: -Infinity }] },
  { node: "float64", type: "std_msgs/Float64", params: { unit: "km" }, message: { data: 2.5 },
    ports: { data: [2500] }, wires: ["data"], bad: [{ data: 1e308 }] },
  { node: "float64_multi_array", type: "std_msgs/Float64MultiArray", reading: { length: 3 },
    message: { layout: { dim: [{ label: "x", size: 3, stride: 3 }], data_offset: 1 }, data: [9, 1, 5e-324, 3] },
    ports: { data: [1, 5e-324, 3] }, wires: ["data"], echo: { data: [1, 5e-324, 3] },
    bad: [{ data: [] }, { data: [9, 1, 2] }, { data: [9, 1, 2, 3, 4] }, { data: [9, 1, 2, NaN] },
          { layout: { dim: [], data_offset: 4e9 } }] },
  { node: "imu", type: "sensor_msgs/Imu", params: framed, message: { ...imu, orientation: tilted },
    ports: { gyro: [1, 2, 3], accelerometer: [4, 5, 9.81], imu: [1, 2, 3, 4, 5, 9.81], orientation: [0.5, 0.1, -0.5, 0.7] },
    wires: ["imu", "orientation"],
    bad: [{ angular_velocity: xyz(0, NaN, 0) }, { header: { ...header, frame_id: "other" } }] },
  { node: "imu", type: "sensor_msgs/Imu", params: framed,
    message: { ...imu, orientation: { x: NaN, y: 0, z: 0, w: 0 }, orientation_covariance: marked },
    ports: { orientation: [] }, wires: ["gyro", "accelerometer"],
    echo: { ...imu, orientation: { x: 0, y: 0, z: 0, w: 1 }, orientation_covariance: marked } },
  { node: "joy", type: "sensor_msgs/Joy", params: framed, reading: { axes: 2, buttons: 3 },
    message: { header, axes: [0.25, -1], buttons: [1, 0, 1] },
    ports: { stick: [0.25, -1], pressed: [1, 0, 1] }, wires: ["stick", "pressed"],
    bad: [{ axes: [1] }, { axes: [1, NaN] }, { buttons: [0, 0, 0, 0] }] },
  { node: "joint_state", type: "sensor_msgs/JointState", params: { ...framed, names: joints.name },
    message: { header, name: ["knee", "other", "elbow"], position: [2, NaN, 1], velocity: [4, 0, 3], effort: [NaN, NaN, NaN] },
    ports: { position: [1, 2], velocity: [3, 4], effort: [] }, wires: ["position", "velocity"], echo: joints,
    bad: [{ name: ["knee", "a", "b"] }, { name: ["knee", "knee", "elbow"] }, { name: [] },
          { position: [7, 8] }, { position: [7, 8, NaN] }, { position: [], velocity: [] }] },
  { node: "joint_state", type: "sensor_msgs/JointState", params: { ...framed, names: ["a"], joints: "prismatic" },
    message: { header, name: ["a"], effort: [7] }, ports: { position: [], effort: [7] }, wires: ["effort"] },
  { node: "twist", type: "geometry_msgs/Twist", message: twist,
    ports: { linear: [1, 2, 3], angular: [4, 5, 6], speed: [1], turn_rate: [6] }, wires: ["linear", "angular"],
    bad: [{ linear: xyz(9, 9, 9), angular: xyz(Infinity, 0, 0) }] },
  { node: "pose_stamped", type: "geometry_msgs/PoseStamped", params: framed, message: { header, pose },
    ports: { pose: poseNumbers }, wires: ["pose"],
    bad: [{ pose: { ...pose, orientation: { x: 0, y: 0, z: 0, w: 0 } } }] },
  { node: "wrench_stamped", type: "geometry_msgs/WrenchStamped", params: framed, message: wrench,
    ports: { force: [1, 2, 3], torque: [4, 5, 6], wrench: [1, 2, 3, 4, 5, 6] }, wires: ["wrench"] },
  { node: "wrench_stamped", type: "geometry_msgs/WrenchStamped", params: framed, message: wrench,
    ports: {}, wires: ["force", "torque"] },
  { node: "odometry", type: "nav_msgs/Odometry", params: { ...framed, child_frame_id: "body" }, message: odometry,
    ports: { velocity: [3, 1, 2], body_velocity: [1, 2, 3], angular_velocity: [4, 5, 6], fix: [] },
    wires: ["pose", "velocity", "angular_velocity"], bad: [{ child_frame_id: "other" }] },
  { node: "odometry", type: "nav_msgs/Odometry", params: { ...framed, child_frame_id: "body" },
    message: { ...odometry, pose: { pose, covariance } },
    ports: { pose: poseNumbers, fix: [...poseNumbers, ...covariance] }, wires: ["fix", "body_velocity", "angular_velocity"] },
];
