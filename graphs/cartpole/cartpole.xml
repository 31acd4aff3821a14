<mujoco model="cartpole">
  <option timestep="0.002" integrator="RK4"/>
  <worldbody>
    <geom name="rail" type="capsule" fromto="-1.2 0 0 1.2 0 0" size="0.01" contype="0" conaffinity="0"/>
    <body name="cart">
      <joint name="slide" type="slide" axis="1 0 0" limited="true" range="-1 1" damping="0.1"/>
      <geom type="box" size="0.1 0.06 0.04" mass="1" rgba="0.2 0.4 0.8 1"/>
      <body name="pole">
        <joint name="hinge" type="hinge" axis="0 1 0"/>
        <geom type="capsule" fromto="0 0 0 0 0 0.6" size="0.015" mass="0.2" rgba="0.9 0.5 0.1 1"/>
      </body>
    </body>
  </worldbody>
  <actuator>
    <motor name="force" joint="slide"/>
  </actuator>
  <sensor>
    <jointpos name="position" joint="slide"/>
    <jointpos name="angle" joint="hinge"/>
  </sensor>
</mujoco>
