<!-- The crane for MuJoCo. x runs along the rail and z up. The cable is a massless slide on a hinge,
     which its winch can only pull. Nothing damps the swing. -->
<mujoco model="crane">
  <option timestep="0.001" integrator="RK4" gravity="0 0 -9.81">
    <flag contact="disable"/>
  </option>
  <worldbody>
    <body name="cart">
      <joint name="rail" type="slide" axis="1 0 0"/>
      <geom type="box" size="0.04 0.03 0.0175" mass="0.815"/>
      <body name="payload" pos="0 0 -0.72">
        <joint name="swing" type="hinge" pos="0 0 0.72" axis="0 -1 0"/>
        <joint name="cable" type="slide" axis="0 0 -1" ref="0.72" limited="true" range="0.02 5"/>
        <geom type="sphere" size="0.017" mass="0.225"/>
      </body>
    </body>
  </worldbody>
  <actuator>
    <motor name="cart" joint="rail" ctrllimited="true" ctrlrange="-20 20"/>
    <motor name="winch" joint="cable" ctrllimited="true" ctrlrange="-10 0"/>
  </actuator>
  <sensor>
    <jointpos name="cart_position" joint="rail"/>
    <jointpos name="cable_length" joint="cable"/>
    <jointpos name="swing" joint="swing"/>
    <framepos name="payload" objtype="body" objname="payload"/>
  </sensor>
</mujoco>
