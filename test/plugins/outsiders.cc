// SPDX-License-Identifier: GPL-2.0-only

// One entry of each kind, as users would write them.

#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-route.h"
#include "ns3/olsr-helper.h"
#include "ns3/psu-update-policy.h"
#include "ns3/ripng-helper.h"
#include "ns3/rpl-mrhof.h"
#include "ns3/shr-helper.h"
#include "ns3/string.h"
#include "ns3/udp-l4-protocol.h"
#include "ns3/wsn-registry.h"

#include <cstdlib>

using namespace ns3;
using namespace ns3::wsn;

namespace
{

/// Its parent under another name.
template <typename Parent>
class Heir : public Parent
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId(("HeirOf" + Parent::GetTypeId().GetName()).c_str())
                                .SetParent<Parent>()
                                .template AddConstructor<Heir>();
        return tid;
    }
};

/// Has no GetTypeId of its own.
class Nameless : public rpl::Mrhof
{
};

void
SendDatagram(std::shared_ptr<Link::AnyListener> pass,
             Ptr<Packet> packet,
             Ipv4Address from,
             Ipv4Address to,
             uint8_t protocol,
             Ptr<Ipv4Route> /* route */)
{
    SocketIpTtlTag ttl;
    packet->RemovePacketTag(ttl);
    Ipv4Header header;
    header.SetSource(from);
    header.SetDestination(to);
    header.SetProtocol(protocol);
    header.SetPayloadSize(packet->GetSize());
    header.SetTtl(ttl.GetTtl());
    packet->AddHeader(header);
    (*pass)(packet, Address());
}

/// Passes every packet along a line of nodes towards the first, by rewriting nothing but the
/// frame's address, as a bridge would. IP sees one hop.
ProtocolEntry
MakeBridged()
{
    constexpr uint16_t ETHER_TYPE = 0x88b7;
    ProtocolEntry entry{"bridged"};
    entry.install = [](const Deployment& deployment) {
        InternetStackHelper().Install(deployment.nodes);
        return deployment.firstStream;
    };
    entry.complete = [](const Deployment& deployment) {
        const NetDeviceContainer& devices = deployment.devices;
        for (uint32_t i = 1; i < devices.GetN(); ++i)
        {
            const Ptr<NetDevice> device = devices.Get(i);
            const Address next = devices.Get(i - 1)->GetAddress();
            const auto pass =
                [device, next, type = i == 1 ? 0x0800 : ETHER_TYPE](Ptr<const Packet> packet,
                                                                    const Address& /* from */) {
                    device->Send(packet->Copy(), next, type);
                };
            Link::Of(device)->Listen(ETHER_TYPE, pass);
            device->GetNode()->GetObject<UdpL4Protocol>()->SetDownTarget(
                MakeBoundCallback(&SendDatagram, std::make_shared<Link::AnyListener>(pass)));
        }
    };
    return entry;
}

ProtocolEntry
MakeRipNg()
{
    RipNgHelper ripNg;
    // On one radio a route must be advertised on the interface that it was learnt on.
    ripNg.Set("SplitHorizon", StringValue("NoSplitHorizon"));
    return MakeIpv6Entry("ripng", ripNg);
}

ProtocolEntry
MakeCounted()
{
    ProtocolEntry entry = MakeIpv4Entry("counted", OlsrHelper());
    entry.radio = "slow";
    entry.maxHops = 3;
    entry.report = [](const Deployment& deployment, Results& results) {
        results.metrics["flow_count"] = deployment.flows.size();
    };
    entry.watchRoutes = [](const NetDeviceContainer& /* devices */,
                           const std::vector<Flow>& flows) {
        return [flows](RouteMap& map) { map.AddLink(flows[0].source, flows[0].sink, "wish"); };
    };
    return entry;
}

WsnRadioHelper
MakeSlowRadio(const RadioRequest& request)
{
    request.presets.Add("ns3::wsn::RadioPhy::DataRate", "50kbps");
    return WsnRadioHelper::GloMoSim(request.range);
}

/// WSN_TEST_ENTRY names a faulty entry to add.
bool
RegisterFaulty(const std::string& which)
{
    if (which == "taken")
    {
        return RegisterProtocol(MakeIpv4Entry("olsr", OlsrHelper()));
    }
    if (which == "name")
    {
        return RegisterProtocol(MakeIpv4Entry("a,b", OlsrHelper()));
    }
    if (which == "empty")
    {
        return RegisterProtocol({"empty"});
    }
    if (which == "nameless")
    {
        return RegisterObjectiveFunction("rpl-nameless", Nameless::GetTypeId());
    }
    return which != "kind" || RegisterUpdatePolicy("kind", Heir<rpl::Mrhof>::GetTypeId());
}

const bool REGISTERED =
    RegisterProtocol(MakeIpv4Entry("my-olsr", OlsrHelper())) &&
    RegisterProtocol(MakeIpv4Entry("my-shr", ShrHelper())) && RegisterProtocol(MakeRipNg()) &&
    RegisterProtocol(MakeBridged()) && RegisterProtocol(MakeCounted()) &&
    RegisterRadio(MakeRadioEntry("slow", &MakeSlowRadio)) &&
    RegisterObjectiveFunction("rpl-heir", Heir<rpl::Mrhof>::GetTypeId()) &&
    RegisterUpdatePolicy("heir", Heir<psu::PeriodicPolicy>::GetTypeId()) &&
    RegisterFaulty(std::getenv("WSN_TEST_ENTRY") ? std::getenv("WSN_TEST_ENTRY") : "");

} // namespace
