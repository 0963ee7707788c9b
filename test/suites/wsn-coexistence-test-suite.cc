// SPDX-License-Identifier: GPL-2.0-only

// Two protocols share a node. Each must deliver every packet at the very instant, and send just the
// frames, that it does alone, while the other carries traffic, loses its interfaces and gets them
// back.

#include "wsn-crossroads.h"
#include "wsn-test-support.h"

#include <sstream>

namespace ns3::wsn::test
{

namespace
{

class CoexistenceCase : public MethodCase<CoexistenceCase>
{
  public:
    using MethodCase::MethodCase;

    void ShrAndPrimar()
    {
        CheckPair("shr", "primar");
        CheckPair("primar", "shr");
    }

    void ShrAndPsu()
    {
        CheckPair("shr", "psu");
        CheckPair("psu", "shr");
    }

    void PrimarAndPsu()
    {
        CheckPair("primar", "psu");
        CheckPair("psu", "primar");
    }

    void RplAndEachOther()
    {
        for (const char* other : {"shr", "primar", "psu"})
        {
            CheckPair("rpl", other);
        }
    }

    void AllFour()
    {
        for (const char* protocol : {"shr", "primar", "rpl", "psu"})
        {
            WSN_EXPECT_EQ(Record(protocol, {"primar", "psu", "rpl", "shr"}),
                          Record(protocol, {protocol}));
        }
    }

    void PsuFirstMayHaveASubnetForEachLink()
    {
        for (const char* other : {"shr", "primar"})
        {
            WSN_EXPECT_EQ(Record("psu", {"psu", other}, "/30"), Record("psu", {"psu"}, "/30"));
        }
    }

  private:
    void CheckPair(const std::string& first, const std::string& second)
    {
        WSN_EXPECT_EQ(Record(first, {first, second}), Record(first, {first}));
        WSN_EXPECT_EQ(Record(second, {first, second}), Record(second, {second}));
    }

    /// \return what one line did, while the junction had an outage on each of the others
    std::string Record(const std::string& watched,
                       const std::vector<std::string>& protocols,
                       const std::string& cableMask = "255.255.0.0")
    {
        constexpr uint32_t JUNCTION = Crossroads::JUNCTION;
        constexpr uint32_t LAST = Crossroads::LAST;
        Crossroads roads(protocols, cableMask);
        for (const std::string& protocol : protocols)
        {
            roads.AddFlow(protocol, 0, LAST);
            const uint16_t port = roads.AddFlow(protocol, JUNCTION, LAST).port;
            roads.AddFlow(protocol, JUNCTION, 0);
            roads.AddFlow(protocol, LAST, JUNCTION);
            const Crossroads::Line& line = roads.lines.at(protocol);
            if (protocol == "psu")
            {
                // Its packets pass through the loopback device, as SHR's and PRIMAR's do.
                psu::FlowSpec spec{Ipv4Address::ConvertFrom(line.addresses[LAST]), DataRate(50000)};
                spec.destinationPort = port;
                PsuHelper::Reserve(line.nodes.Get(JUNCTION), spec, Seconds(1), Seconds(100));
            }
            if (protocol != watched)
            {
                const Time start = Seconds(Crossroads::START_S + 5);
                roads.AddOutage(protocol, JUNCTION, start, start + Seconds(5));
            }
        }
        Crossroads::Run();

        std::ostringstream record;
        size_t lostByOthers = 0;
        for (const auto& [protocol, line] : roads.lines)
        {
            for (const Crossroads::Flow& flow : line.flows)
            {
                if (protocol != watched)
                {
                    WSN_EXPECT_IN(flow.delays.size(), 5U, Crossroads::PACKETS);
                    lostByOthers += Crossroads::PACKETS - flow.delays.size();
                    continue;
                }
                WSN_EXPECT_EQ(flow.delays.size(), Crossroads::PACKETS);
                for (const Time& delay : flow.delays)
                {
                    record << delay.GetTimeStep() << " ";
                }
            }
        }
        WSN_EXPECT_EQ((lostByOthers > 0), (protocols.size() > 1));
        record << roads.lines.at(watched).frames << " frames of " << watched;
        return record.str();
    }
};

MethodSuite<CoexistenceCase> g_suite("wsn-coexistence",
                                     {
                                         WSN_CASE(CoexistenceCase, ShrAndPrimar),
                                         WSN_CASE(CoexistenceCase, ShrAndPsu),
                                         WSN_CASE(CoexistenceCase, PrimarAndPsu),
                                         WSN_CASE(CoexistenceCase, RplAndEachOther),
                                         WSN_CASE(CoexistenceCase, AllFour),
                                         WSN_CASE(CoexistenceCase,
                                                  PsuFirstMayHaveASubnetForEachLink),
                                     });

} // namespace

} // namespace ns3::wsn::test
