// SPDX-License-Identifier: GPL-2.0-only

#include "dsdv-sink-header.h"

#include "ns3/wsn-byte-reader.h"

#include <algorithm>

namespace ns3::dsdvsink
{

NS_OBJECT_ENSURE_REGISTERED(Header);

namespace
{

constexpr uint32_t ADVERT_SIZE = 9;

} // namespace

size_t
Header::GetCapacity(uint32_t mtu)
{
    return std::clamp<size_t>((std::max(mtu, 1U) - 1) / ADVERT_SIZE, 1, UINT8_MAX);
}

TypeId
Header::GetTypeId()
{
    static TypeId tid = TypeId("ns3::dsdvsink::Header")
                            .SetParent<ns3::Header>()
                            .SetGroupName("WsnRouting")
                            .AddConstructor<Header>();
    return tid;
}

TypeId
Header::GetInstanceTypeId() const
{
    return GetTypeId();
}

uint32_t
Header::GetSerializedSize() const
{
    return adverts.empty() ? DATA_SIZE : 1 + ADVERT_SIZE * adverts.size();
}

void
Header::Serialize(Buffer::Iterator start) const
{
    start.WriteU8(adverts.size());
    for (const Advert& advert : adverts)
    {
        start.WriteHtonU32(advert.sink.Get());
        start.WriteHtonU32(advert.sequence);
        start.WriteU8(advert.hops);
    }
    if (adverts.empty())
    {
        start.WriteU8(hopCount);
        start.WriteHtonU32(id);
    }
}

uint32_t
Header::Deserialize(Buffer::Iterator start)
{
    wsn::ByteReader reader(start);
    adverts.resize(reader.Count(reader.U8(), ADVERT_SIZE));
    for (Advert& advert : adverts)
    {
        advert = {Ipv4Address(reader.U32()), reader.U32(), reader.U8()};
        reader.Require((advert.sequence % 2 == 1) == (advert.hops == INFINITE_HOPS));
    }
    if (adverts.empty())
    {
        hopCount = reader.U8();
        id = reader.U32();
        reader.Require(hopCount > 0);
    }
    return reader.Finish();
}

void
Header::Print(std::ostream& os) const
{
    if (adverts.empty())
    {
        os << "DATA " << id << " hop=" << +hopCount;
        return;
    }
    os << "UPDATE";
    for (const Advert& advert : adverts)
    {
        os << " " << advert.sink << "#" << advert.sequence << " hops=" << +advert.hops;
    }
}

} // namespace ns3::dsdvsink
