// The names that the first release's headers had, and that bhat itself no longer uses.
#include <bhat/benchmark.hpp>
#include <bhat/campaign/conduct.hpp>
#include <bhat/campaign/config.hpp>
#include <bhat/campaign/folder.hpp>
#include <bhat/campaign/plan.hpp>
#include <bhat/campaign/record.hpp>
#include <bhat/digest.hpp>
#include <bhat/gauge.hpp>
#include <bhat/samples.hpp>

#include <gtest/gtest.h>

#include "support/scratch.hpp"

namespace bhat::test {
namespace {

TEST(ReleasedNames, AGaugeTimesASubject) {
  const Topology topology = Topology::discover();
  Gauge gauge(reference_loader(), topology, Seconds{60});
  EXPECT_GT(gauge.alone({.payload = kReferencePayload, .micros = 1000}).write_ns, 0);
}

TEST(ReleasedNames, ACampaignIsConductedWithDeliveries) {
  const Topology topology = Topology::discover();
  const Loader loader = reference_loader();
  const campaign::Plan plan({.name = "old", .time = Seconds{60}},
                            {campaign::fit({}, loader, inspect(loader))}, topology.cpus(),
                            usable_placements(topology));
  campaign::Record record = plan.start({});
  const campaign::Perform perform = [](const campaign::Job& job) {
    campaign::Delivery delivery{.harvest = {{job.cell}}};
    campaign::add_casualty(delivery.harvest, "gone", {{"reason", "it left"}});
    delivery.harvest.cells[0].status = campaign::Status::holds;
    return delivery;
  };
  const Scratch out;
  conduct(plan, record, campaign::Folder::create(out.path(), record), perform,
          {[](const auto&, const auto&) { return true; }, [](const auto&, const auto&) {}});
  EXPECT_EQ(status_of(static_cast<const campaign::Harvest&>(record)), campaign::Status::holds);
}

}  // namespace
}  // namespace bhat::test
