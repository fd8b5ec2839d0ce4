# A desktop arm: a turret, and links of 0.20, 0.16 and 0.09 m, with joint limits.
# A target is x, y and z. A tool angle is the hand's pitch: -1.57 points it down.
/**:
  ros__parameters:
    robot_description: |
      <robot name="desktop_arm">
        <joint name="turret" type="revolute">
          <parent link="pedestal"/><child link="column"/>
          <origin xyz="0 0 0.04"/><axis xyz="0 0 1"/>
          <limit lower="-2.8" upper="2.8" velocity="3" effort="10"/>
        </joint>
        <joint name="shoulder" type="revolute">
          <parent link="column"/><child link="upper_arm"/>
          <origin xyz="0.02 0 0.08"/><axis xyz="0 -1 0"/>
          <limit lower="-0.3" upper="2.6" velocity="3" effort="10"/>
        </joint>
        <joint name="elbow" type="revolute">
          <parent link="upper_arm"/><child link="forearm"/>
          <origin xyz="0.2 0 0"/><axis xyz="0 -1 0"/>
          <limit lower="-2.6" upper="2.0" velocity="3" effort="10"/>
        </joint>
        <joint name="wrist" type="revolute">
          <parent link="forearm"/><child link="hand"/>
          <origin xyz="0.16 0 0"/><axis xyz="0 -1 0"/>
          <limit lower="-2.0" upper="2.0" velocity="3" effort="10"/>
        </joint>
        <joint name="tip" type="fixed">
          <parent link="hand"/><child link="tool0"/><origin xyz="0.09 0 0"/>
        </joint>
        <joint name="bolts" type="fixed">
          <parent link="base_link"/><child link="pedestal"/><origin xyz="0 0 0"/>
        </joint>

        <material name="arm"><color rgba="0.72 0.74 0.78 1"/></material>
        <link name="base_link"/>
        <link name="tool0"/>
        <link name="pedestal">
          <visual>
            <origin xyz="0 0 0.02"/><geometry><box size="0.1 0.1 0.04"/></geometry>
            <material name="arm"/>
          </visual>
          <collision>
            <origin xyz="0 0 0.02"/><geometry><box size="0.1 0.1 0.04"/></geometry>
          </collision>
          <inertial>
            <origin xyz="0 0 0.02"/><mass value="0.8"/>
            <inertia ixx="0.00077" iyy="0.00077" izz="0.0013" ixy="0" ixz="0" iyz="0"/>
          </inertial>
        </link>
        <link name="column">
          <visual>
            <origin xyz="0 0 0.04"/><geometry><box size="0.06 0.05 0.08"/></geometry>
            <material name="arm"/>
          </visual>
          <collision>
            <origin xyz="0 0 0.04"/><geometry><box size="0.06 0.05 0.08"/></geometry>
          </collision>
          <inertial>
            <origin xyz="0 0 0.04"/><mass value="0.3"/>
            <inertia ixx="0.00022" iyy="0.00025" izz="0.00015" ixy="0" ixz="0" iyz="0"/>
          </inertial>
        </link>
        <link name="upper_arm">
          <visual>
            <origin xyz="0.1 0 0"/><geometry><box size="0.2 0.03 0.03"/></geometry>
            <material name="arm"/>
          </visual>
          <collision>
            <origin xyz="0.1 0 0"/><geometry><box size="0.2 0.03 0.03"/></geometry>
          </collision>
          <inertial>
            <origin xyz="0.1 0 0"/><mass value="0.2"/>
            <inertia ixx="3e-05" iyy="0.00068" izz="0.00068" ixy="0" ixz="0" iyz="0"/>
          </inertial>
        </link>
        <link name="forearm">
          <visual>
            <origin xyz="0.08 0 0"/><geometry><box size="0.16 0.025 0.025"/></geometry>
            <material name="arm"/>
          </visual>
          <collision>
            <origin xyz="0.08 0 0"/><geometry><box size="0.16 0.025 0.025"/></geometry>
          </collision>
          <inertial>
            <origin xyz="0.08 0 0"/><mass value="0.15"/>
            <inertia ixx="1.6e-05" iyy="0.00033" izz="0.00033" ixy="0" ixz="0" iyz="0"/>
          </inertial>
        </link>
        <link name="hand">
          <visual>
            <origin xyz="0.045 0 0"/><geometry><box size="0.09 0.02 0.02"/></geometry>
            <material name="arm"/>
          </visual>
          <collision>
            <origin xyz="0.045 0 0"/><geometry><box size="0.09 0.02 0.02"/></geometry>
          </collision>
          <inertial>
            <origin xyz="0.045 0 0"/><mass value="0.08"/>
            <inertia ixx="5.3e-06" iyy="5.7e-05" izz="5.7e-05" ixy="0" ixz="0" iyz="0"/>
          </inertial>
        </link>
      </robot>
