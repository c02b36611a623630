// Runs a Gazebo Classic world step by step for the process on the other end of two pipes.
//
//   in:   linear_m_s angular_rad_s seconds
//   out:  x_m y_m yaw_rad linear_m_s angular_rad_s touching range_m...   (right to left)
//
// One line goes out at the start and one for each line in. It exits when its input closes.

#include <net/if.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cmath>
#include <cstdio>
#include <cstring>

#include <gazebo/gazebo.hh>
#include <gazebo/physics/physics.hh>
#include <gazebo/sensors/RaySensor.hh>
#include <gazebo/sensors/SensorsIface.hh>

namespace {

// As in robot.sdf.
constexpr double kWheelRadiusM = 0.08;
constexpr double kHalfTrackM = 0.135;
constexpr double kTorqueNm = 2.5;

// Gazebo talks to itself over TCP, and a new network namespace starts with loopback down.
bool RaiseLoopback() {
  ifreq request{};
  std::strcpy(request.ifr_name, "lo");
  request.ifr_flags = IFF_UP | IFF_LOOPBACK | IFF_RUNNING;
  const int handle = socket(AF_INET, SOCK_DGRAM, 0);
  const bool raised = ioctl(handle, SIOCSIFFLAGS, &request) == 0;
  close(handle);
  return raised;
}

bool TouchesMoreThanFloor(gazebo::physics::ContactManager *contacts) {
  for (unsigned index = 0; index < contacts->GetContactCount(); ++index) {
    const auto *contact = contacts->GetContact(index);
    const auto one = contact->collision1->GetModel()->GetName();
    const auto other = contact->collision2->GetModel()->GetName();
    if ((one == "robot" || other == "robot") && one != "floor" && other != "floor") return true;
  }
  return false;
}

int Fail(const char *cause) {
  std::fprintf(stderr, "%s\n", cause);
  _exit(1);
}

}  // namespace

int main(int argc, char **argv) {
  if (argc != 2) return Fail("usage: bridge WORLD.sdf");
  // Gazebo prints to standard output, so the replies get a descriptor of their own.
  FILE *replies = fdopen(dup(STDOUT_FILENO), "w");
  dup2(STDERR_FILENO, STDOUT_FILENO);
  if (!RaiseLoopback()) return Fail("cannot bring up the loopback interface");
  if (!gazebo::setupServer()) return Fail("cannot start the server");
  const auto world = gazebo::loadWorld(argv[1]);
  const auto robot = world ? world->ModelByName("robot") : nullptr;
  if (!robot) return Fail("cannot load the world");

  const auto physics = world->Physics();
  physics->SetRealTimeUpdateRate(0);  // The caller sets the pace.
  auto *contacts = physics->GetContactManager();
  contacts->SetNeverDropContacts(true);
  bool touching = false;
  const auto watching = gazebo::event::Events::ConnectWorldUpdateEnd(
      [&] { touching = touching || TouchesMoreThanFloor(contacts); });

  gazebo::sensors::run_once(true);
  const auto laser =
      std::dynamic_pointer_cast<gazebo::sensors::RaySensor>(gazebo::sensors::get_sensor("laser"));
  if (!laser) return Fail("the robot has no laser");
  const auto left = robot->GetJoint("left"), right = robot->GetJoint("right");
  left->SetParam("fmax", 0, kTorqueNm);
  right->SetParam("fmax", 0, kTorqueNm);

  double linear = 0, angular = 0, seconds = 0.5;  // First let it settle on its wheels.
  do {
    left->SetParam("vel", 0, (linear - angular * kHalfTrackM) / kWheelRadiusM);
    right->SetParam("vel", 0, (linear + angular * kHalfTrackM) / kWheelRadiusM);
    touching = false;
    gazebo::runWorld(world, std::max(1L, std::lround(seconds / physics->GetMaxStepSize())));
    laser->Update(true);

    const auto pose = robot->WorldPose();
    std::fprintf(replies, "%.5f %.5f %.5f %.5f %.5f %d", pose.Pos().X(), pose.Pos().Y(),
                 pose.Rot().Yaw(), robot->RelativeLinearVel().X(), robot->WorldAngularVel().Z(),
                 touching);
    std::vector<double> ranges;
    laser->Ranges(ranges);
    for (const double range : ranges) std::fprintf(replies, " %.3f", range);
    std::fputc('\n', replies);
    std::fflush(replies);
  } while (std::scanf("%lf %lf %lf", &linear, &angular, &seconds) == 3);
  _exit(0);  // There is nothing to save, and Gazebo's own shut-down is slow.
}
