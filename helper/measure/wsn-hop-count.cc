// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-hop-count.h"

#include "ns3/ipv4.h"
#include "ns3/ipv6.h"

#include <algorithm>

namespace ns3::wsn
{

namespace
{

constexpr uint32_t LOOPBACK = 0;

/// A byte tag, so that it survives reassembly. Each hop adds one with the next number.
class HopTag : public Tag
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::wsn::HopTag")
                                .SetParent<Tag>()
                                .SetGroupName("WsnRouting")
                                .AddConstructor<HopTag>();
        return tid;
    }

    TypeId GetInstanceTypeId() const override
    {
        return GetTypeId();
    }

    uint32_t GetSerializedSize() const override
    {
        return sizeof(hops);
    }

    void Serialize(TagBuffer buffer) const override
    {
        buffer.WriteU32(hops);
    }

    void Deserialize(TagBuffer buffer) override
    {
        hops = buffer.ReadU32();
    }

    void Print(std::ostream& os) const override
    {
        os << "hops=" << hops;
    }

    uint32_t hops{0};
};

template <typename Ip>
void
OnRx(Ptr<const Packet> packet, Ptr<Ip> /* ip */, uint32_t interface)
{
    if (interface != LOOPBACK)
    {
        HopTag tag;
        tag.hops = GetCountedHops(packet) + 1;
        packet->AddByteTag(tag);
    }
}

template <typename Ip>
void
Connect(Ptr<Node> node)
{
    if (const auto ip = node->GetObject<Ip>())
    {
        ip->TraceConnectWithoutContext("Rx", MakeCallback(&OnRx<Ip>));
    }
}

} // namespace

void
CountHopsAt(Ptr<Node> node)
{
    Connect<Ipv4>(node);
    Connect<Ipv6>(node);
}

uint32_t
GetCountedHops(Ptr<const Packet> packet)
{
    uint32_t hops = 0;
    for (ByteTagIterator tags = packet->GetByteTagIterator(); tags.HasNext();)
    {
        if (const ByteTagIterator::Item item = tags.Next(); item.GetTypeId() == HopTag::GetTypeId())
        {
            HopTag tag;
            item.GetTag(tag);
            hops = std::max(hops, tag.hops);
        }
    }
    return hops;
}

} // namespace ns3::wsn
