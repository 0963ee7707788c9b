// SPDX-License-Identifier: GPL-2.0-only

#include "primar-service.h"

#include "ns3/abort.h"

#include <cmath>
#include <sstream>

namespace ns3::primar
{

NS_OBJECT_ENSURE_REGISTERED(ServiceTag);

bool
Service::IsValid() const
{
    return priority > 0 && deadline >= MicroSeconds(1) && deadline <= Minutes(MAX_DEADLINE_MINUTES);
}

ServiceTag::ServiceTag(uint8_t priority, Time deadline)
    : m_service{priority, deadline}
{
    NS_ABORT_MSG_UNLESS(m_service.IsValid(),
                        "A ServiceTag needs a priority of at least 1 and a deadline from 1 us to "
                        "30 minutes, not "
                            << +priority << " and " << deadline.As(Time::S));
}

const Service&
ServiceTag::GetService() const
{
    return m_service;
}

TypeId
ServiceTag::GetTypeId()
{
    static TypeId tid = TypeId("ns3::primar::ServiceTag")
                            .SetParent<Tag>()
                            .SetGroupName("WsnRouting")
                            .AddConstructor<ServiceTag>();
    return tid;
}

TypeId
ServiceTag::GetInstanceTypeId() const
{
    return GetTypeId();
}

uint32_t
ServiceTag::GetSerializedSize() const
{
    return 1 + sizeof(uint64_t);
}

void
ServiceTag::Serialize(TagBuffer buffer) const
{
    buffer.WriteU8(m_service.priority);
    buffer.WriteU64(m_service.deadline.GetTimeStep());
}

void
ServiceTag::Deserialize(TagBuffer buffer)
{
    m_service.priority = buffer.ReadU8();
    m_service.deadline = TimeStep(buffer.ReadU64());
}

void
ServiceTag::Print(std::ostream& os) const
{
    os << "priority=" << +m_service.priority << " deadline=" << m_service.deadline.As(Time::MS);
}

std::optional<DscpTable>
ParseDscpTable(const std::string& text)
{
    constexpr int MAX_DSCP = 63;
    static const std::map<std::string, double> units{{"us", 1},
                                                     {"ms", 1e3},
                                                     {"s", 1e6},
                                                     {"", 1e6},
                                                     {"min", 6e7}};
    DscpTable table;
    std::istringstream entries(text);
    for (std::string entry; entries >> entry;)
    {
        const size_t unitStart = entry.find_last_not_of("imnsu") + 1;
        const auto unit = units.find(entry.substr(unitStart));
        std::istringstream fields(entry.substr(0, unitStart));
        int dscp = -1;
        int priority = 0;
        double count = 0;
        const bool isWhole = fields >> dscp && fields.get() == ':' && fields >> priority &&
                             fields.get() == ':' && fields >> count && fields.eof();
        if (!isWhole || unit == units.end() || dscp < 0 || dscp > MAX_DSCP || priority < 1 ||
            priority > UINT8_MAX || count < 0 || count * unit->second > UINT32_MAX)
        {
            return std::nullopt;
        }
        const Service service{static_cast<uint8_t>(priority),
                              MicroSeconds(std::llround(count * unit->second))};
        if (!service.IsValid() || !table.emplace(dscp, service).second)
        {
            return std::nullopt;
        }
    }
    return table;
}

} // namespace ns3::primar
