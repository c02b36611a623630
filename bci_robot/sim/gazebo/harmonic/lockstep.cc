// A Gazebo Harmonic system that steps the world for the process on the other end of a socket.
//
//   in:   one line of  left_rad_s right_rad_s until_s  and then  x_m y_m yaw_rad  for each person
//   out:  packets, each a line of  KIND time_s bytes  and then that many bytes
//
//   state   doubles: x_m y_m yaw_rad linear_m_s angular_rad_s left_rad right_rad touching
//   scan    doubles: the ranges
//   image   RGB rows
//   paused  nothing; someone has paused Gazebo, which is not stuck
//
// One state answers each line. Scans and images follow when they have been rendered.

#include <signal.h>
#include <unistd.h>

#include <cstdio>
#include <mutex>

#include <gz/msgs/image.pb.h>
#include <gz/msgs/laserscan.pb.h>
#include <gz/plugin/Register.hh>
#include <gz/sim/Joint.hh>
#include <gz/sim/Link.hh>
#include <gz/sim/Model.hh>
#include <gz/sim/System.hh>
#include <gz/sim/World.hh>
#include <gz/sim/components/ContactSensorData.hh>
#include <gz/transport/Node.hh>

namespace bci_robot {

using namespace gz::sim;

// The other end has gone. There is nothing to save, and the window is in our process group.
[[noreturn]] static void End() {
  if (getpgrp() == getpid()) kill(0, SIGKILL);
  _exit(0);
}

static double Seconds(const gz::msgs::Header &header) {
  return header.stamp().sec() + 1e-9 * header.stamp().nsec();
}

class Lockstep : public System,
                 public ISystemConfigure,
                 public ISystemPreUpdate,
                 public ISystemPostUpdate {
 public:
  void Configure(const Entity &world, const std::shared_ptr<const sdf::Element> &,
                 EntityComponentManager &, EventManager &) override {
    world_ = World(world);
    const int socket = std::atoi(std::getenv("BCI_ROBOT_SOCKET"));
    in_ = fdopen(socket, "r");
    out_ = fdopen(dup(socket), "w");
    node_.Subscribe("/scan", &Lockstep::OnScan, this);
    node_.Subscribe("/camera/image", &Lockstep::OnImage, this);
  }

  void PreUpdate(const UpdateInfo &info, EntityComponentManager &ecm) override {
    if (body_.Entity() == kNullEntity) FindParts(ecm);
    if (info.paused) {
      Send("paused", 0, nullptr, 0);
      usleep(20000);
      return;
    }
    if (answered_) ReadOrders(ecm);
    left_.SetVelocity(ecm, {left_rad_s_});
    right_.SetVelocity(ecm, {right_rad_s_});
  }

  void PostUpdate(const UpdateInfo &info, const EntityComponentManager &ecm) override {
    if (info.paused) return;
    // The shell is clear of the floor, so whatever it touches is an obstacle.
    touching_ |= ecm.Component<components::ContactSensorData>(shell_)->Data().contact_size() > 0;
    const double time_s = std::chrono::duration<double>(info.simTime).count();
    if (time_s + std::chrono::duration<double>(info.dt).count() / 2 < until_s_) return;
    const auto pose = *body_.WorldPose(ecm);
    const double state[] = {
        pose.X(),
        pose.Y(),
        pose.Yaw(),
        pose.Rot().RotateVectorReverse(*body_.WorldLinearVelocity(ecm)).X(),
        body_.WorldAngularVelocity(ecm)->Z(),
        left_.Position(ecm)->at(0),
        right_.Position(ecm)->at(0),
        touching_ ? 1.0 : 0.0};
    Send("state", time_s, state, sizeof state);
    answered_ = true;
    touching_ = false;
  }

 private:
  void FindParts(EntityComponentManager &ecm) {
    const Model robot(world_.ModelByName(ecm, "robot"));
    body_ = Link(robot.LinkByName(ecm, "body"));
    body_.EnableVelocityChecks(ecm);
    left_ = Joint(robot.JointByName(ecm, "left"));
    right_ = Joint(robot.JointByName(ecm, "right"));
    left_.EnablePositionCheck(ecm);
    right_.EnablePositionCheck(ecm);
    shell_ = body_.CollisionByName(ecm, "shell");
    ecm.CreateComponent(shell_, components::ContactSensorData());
    while (const Entity person =
               world_.ModelByName(ecm, "person_" + std::to_string(people_.size()))) {
      people_.emplace_back(person);
    }
  }

  void ReadOrders(EntityComponentManager &ecm) {
    if (std::fscanf(in_, "%lf %lf %lf", &left_rad_s_, &right_rad_s_, &until_s_) != 3) End();
    for (auto &person : people_) {
      double x_m, y_m, yaw_rad;
      if (std::fscanf(in_, "%lf %lf %lf", &x_m, &y_m, &yaw_rad) != 3) End();
      person.SetWorldPoseCmd(ecm, {x_m, y_m, 0, 0, 0, yaw_rad});
    }
    answered_ = false;
  }

  void OnScan(const gz::msgs::LaserScan &scan) {
    Send("scan", Seconds(scan.header()), scan.ranges().data(), scan.ranges_size() * sizeof(double));
  }

  void OnImage(const gz::msgs::Image &image) {
    Send("image", Seconds(image.header()), image.data().data(), image.data().size());
  }

  void Send(const char *kind, double time_s, const void *data, size_t bytes) {
    const std::lock_guard<std::mutex> alone(sending_);
    std::fprintf(out_, "%s %.6f %zu\n", kind, time_s, bytes);
    if (bytes) std::fwrite(data, 1, bytes, out_);
    if (std::fflush(out_)) End();
  }

  FILE *in_ = nullptr, *out_ = nullptr;
  std::mutex sending_;
  gz::transport::Node node_;
  World world_;
  Link body_;
  Joint left_, right_;
  Entity shell_ = kNullEntity;
  std::vector<Model> people_;
  double left_rad_s_ = 0, right_rad_s_ = 0, until_s_ = 0;
  bool answered_ = true, touching_ = false;
};

}  // namespace bci_robot

GZ_ADD_PLUGIN(bci_robot::Lockstep, gz::sim::System, gz::sim::ISystemConfigure,
              gz::sim::ISystemPreUpdate, gz::sim::ISystemPostUpdate)
