// Solves one planar problem from standard input with OMPL's RRTConnect, under the planner's own
// collision rules. bench_obstacles.py writes the input, in the order in which main reads it.
// Prints the processor's seconds for the search and the simplification, and any path's poses.

#include <ompl/base/goals/GoalSampleableRegion.h>
#include <ompl/base/spaces/RealVectorStateSpace.h>
#include <ompl/geometric/SimpleSetup.h>
#include <ompl/geometric/planners/rrt/RRTConnect.h>

#include <algorithm>
#include <complex>
#include <ctime>
#include <iostream>
#include <vector>

namespace ob = ompl::base;
namespace og = ompl::geometric;
using Point = std::complex<double>;
using Pose = ob::RealVectorStateSpace::StateType;

// A segment with a thickness: a link, a polygon's edge, or a circle if both ends are one point.
struct Capsule {
  Point a, b;
  double radius;
};

double dot(Point u, Point v) { return u.real() * v.real() + u.imag() * v.imag(); }
double cross(Point u, Point v) { return u.real() * v.imag() - u.imag() * v.real(); }

double squaredDistance(Point p, const Capsule& c) {
  const Point step = c.b - c.a, offset = p - c.a;
  const double share = std::clamp(dot(offset, step) / (dot(step, step) + 1e-300), 0., 1.);
  const Point rest = offset - share * step;
  return dot(rest, rest);
}

bool straddles(const Capsule& ends, const Capsule& line) {
  const Point step = line.b - line.a;
  return cross(step, ends.a - line.a) * cross(step, ends.b - line.a) < -1e-24;
}

bool meet(const Capsule& c, const Capsule& d) {
  const double room = c.radius + d.radius;
  const auto apart = [room](double a, double b, double p, double q) {
    return std::min(a, b) > std::max(p, q) + room || std::min(p, q) > std::max(a, b) + room;
  };
  if (apart(c.a.real(), c.b.real(), d.a.real(), d.b.real()) ||
      apart(c.a.imag(), c.b.imag(), d.a.imag(), d.b.imag()))
    return false;
  if (straddles(c, d) && straddles(d, c)) return true;
  return room > 0 && std::min({squaredDistance(c.a, d), squaredDistance(c.b, d),
                               squaredDistance(d.a, c), squaredDistance(d.b, c)}) <= room * room;
}

struct World {
  std::vector<double> lengths, lower, upper;
  std::vector<Capsule> obstacles;
  double linkRadius;
  Point goal;

  const std::vector<Capsule>& links(const double* angles) const {
    scratch.resize(lengths.size());
    Point end;
    double direction = 0;
    for (size_t i = 0; i < lengths.size(); ++i) {
      const Point start = end;
      end += std::polar(lengths[i], direction += angles[i]);
      // The base itself may be on a wall.
      scratch[i] = {i ? start : 1e-6 * end, end, linkRadius};
    }
    return scratch;
  }

  // The chain hangs together, so it can't be inside a polygon without crossing an edge.
  bool isFree(const double* angles) const {
    const auto& arm = links(angles);
    for (size_t i = 0; i < arm.size(); ++i) {
      for (const auto& obstacle : obstacles)
        if (meet(arm[i], obstacle)) return false;
      for (size_t j = 0; j + 1 < i; ++j)
        if (meet(arm[i], arm[j])) return false;
    }
    return true;
  }

  mutable std::vector<Capsule> scratch;
};

// Any pose with the tip on the goal, found by damped Newton steps from a random one.
class TipGoal : public ob::GoalSampleableRegion {
 public:
  TipGoal(const ob::SpaceInformationPtr& si, const World& world)
      : GoalSampleableRegion(si), world_(world), sampler_(si->allocStateSampler()) {
    setThreshold(1e-6);
  }

  double distanceGoal(const ob::State* state) const override {
    return std::abs(world_.goal - world_.links(state->as<Pose>()->values).back().b);
  }

  unsigned int maxSampleCount() const override { return std::numeric_limits<unsigned>::max(); }

  // OMPL sleeps after a few goals that are in collision, so look for a free one here.
  void sampleGoal(ob::State* state) const override {
    double* angles = state->as<Pose>()->values;
    for (int tries = 1;; ++tries) {
      sampler_->sampleUniform(state);
      // A long arm in a uniform pose nearly always crosses itself, so most seeds are straighter.
      const double bend = rng_.uniform01();
      for (size_t i = 0; i < world_.lengths.size(); ++i) angles[i] *= bend;
      if (pullOntoGoal(angles) && (tries > 100 || world_.isFree(angles))) return;
    }
  }

 private:
  bool pullOntoGoal(double* angles) const {
    for (int step = 0; step < 30; ++step) {
      const auto& arm = world_.links(angles);
      const Point tip = arm.back().b, miss = world_.goal - tip;
      if (std::abs(miss) < 1e-9) return true;
      const auto rate = [&](size_t i) { return Point(0, 1) * (tip - (i ? arm[i].a : 0.)); };
      double xx = 0.3 * dot(miss, miss) + 1e-14, yy = xx, xy = 0;
      for (size_t i = 0; i < arm.size(); ++i) {
        const Point r = rate(i);
        xx += r.real() * r.real(), yy += r.imag() * r.imag(), xy += r.real() * r.imag();
      }
      const Point force(yy * miss.real() - xy * miss.imag(), xx * miss.imag() - xy * miss.real());
      for (size_t i = 0; i < arm.size(); ++i)
        angles[i] = std::clamp(angles[i] + dot(rate(i), force) / (xx * yy - xy * xy),
                               world_.lower[i], world_.upper[i]);
    }
    return false;
  }

  const World& world_;
  ob::StateSamplerPtr sampler_;
  mutable ompl::RNG rng_;
};

int main() {
  World world;
  size_t seed, joints, obstacles;
  double timeLimit, resolution;
  std::cin >> seed >> timeLimit >> resolution >> world.linkRadius >> world.goal >> joints;
  ompl::RNG::setSeed(seed + 1);
  ompl::msg::noOutputHandler();
  std::vector<double> startAngles;
  for (auto* column : {&world.lengths, &world.lower, &world.upper, &startAngles}) {
    column->resize(joints);
    for (double& value : *column) std::cin >> value;
  }
  std::cin >> obstacles;
  world.obstacles.resize(obstacles);
  for (auto& obstacle : world.obstacles) std::cin >> obstacle.a >> obstacle.b >> obstacle.radius;
  if (!std::cin) return 1;

  auto space = std::make_shared<ob::RealVectorStateSpace>();
  for (size_t i = 0; i < joints; ++i) space->addDimension(world.lower[i], world.upper[i]);
  og::SimpleSetup setup(space);
  const auto& si = setup.getSpaceInformation();
  setup.setStateValidityChecker(
      [&](const ob::State* state) { return world.isFree(state->as<Pose>()->values); });
  si->setStateValidityCheckingResolution(resolution);
  ob::ScopedState<> start(space);
  setup.setStartState(start = startAngles);
  setup.setGoal(std::make_shared<TipGoal>(si, world));
  setup.setPlanner(std::make_shared<og::RRTConnect>(si));
  const std::clock_t began = std::clock();
  if (setup.solve(timeLimit) != ob::PlannerStatus::EXACT_SOLUTION) return 0;

  setup.simplifySolution();
  std::cout.precision(17);
  std::cout << double(std::clock() - began) / CLOCKS_PER_SEC << '\n';
  setup.getSolutionPath().printAsMatrix(std::cout);
}
