// SPDX-License-Identifier: GPL-2.0-only

#include "rpl-instance-tag.h"

namespace ns3::rpl
{

NS_OBJECT_ENSURE_REGISTERED(InstanceTag);

TypeId
InstanceTag::GetTypeId()
{
    static TypeId tid = TypeId("ns3::rpl::InstanceTag")
                            .SetParent<Tag>()
                            .SetGroupName("WsnRouting")
                            .AddConstructor<InstanceTag>();
    return tid;
}

InstanceTag::InstanceTag(uint8_t instanceId)
    : m_instanceId(instanceId)
{
}

uint8_t
InstanceTag::GetInstanceId() const
{
    return m_instanceId;
}

TypeId
InstanceTag::GetInstanceTypeId() const
{
    return GetTypeId();
}

uint32_t
InstanceTag::GetSerializedSize() const
{
    return 1;
}

void
InstanceTag::Serialize(TagBuffer buffer) const
{
    buffer.WriteU8(m_instanceId);
}

void
InstanceTag::Deserialize(TagBuffer buffer)
{
    m_instanceId = buffer.ReadU8();
}

void
InstanceTag::Print(std::ostream& os) const
{
    os << "instance " << +m_instanceId;
}

} // namespace ns3::rpl
