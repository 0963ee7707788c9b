// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-lr-wpan-meter.h"

#include "ns3/lr-wpan-net-device.h"
#include "ns3/lr-wpan-phy.h"
#include "ns3/node.h"
#include "ns3/simulator.h"
#include "ns3/wsn-lr-wpan-link.h"
#include "ns3/wsn-ns3-compat.h"

namespace ns3::wsn
{

NS_OBJECT_ENSURE_REGISTERED(LrWpanMeter);

TypeId
LrWpanMeter::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::wsn::LrWpanMeter").SetParent<Object>().SetGroupName("WsnRouting");
    return tid;
}

template <typename Transceiver>
void
LrWpanMeter::OnTransceiver(Transceiver /* from */, Transceiver to)
{
    switch (to)
    {
    case lrwpan::IEEE_802_15_4_PHY_BUSY_RX:
        m_transceiver = RadioState::RECEIVE;
        break;
    case lrwpan::IEEE_802_15_4_PHY_BUSY_TX:
        m_transceiver = RadioState::SEND;
        break;
    case lrwpan::IEEE_802_15_4_PHY_TRX_OFF:
    case lrwpan::IEEE_802_15_4_PHY_FORCE_TRX_OFF:
        m_transceiver = RadioState::SLEEP;
        break;
    default:
        m_transceiver = RadioState::IDLE;
    }
    Update();
}

Ptr<LrWpanMeter>
LrWpanMeter::Attach(Ptr<NetDevice> device)
{
    auto wpan = DynamicCast<lrwpan::LrWpanNetDevice>(device);
    if (!wpan)
    {
        return nullptr;
    }
    auto meter = CreateObject<LrWpanMeter>();
    meter->m_link = PeekPointer(DynamicCast<LrWpanLink>(Link::Of(device)));
    meter->m_context = device->GetNode()->GetId();
    meter->m_since = Simulator::Now();
    using Transceiver = decltype(lrwpan::IEEE_802_15_4_PHY_RX_ON); // Its name has changed.
    wpan->GetPhy()->TraceConnectWithoutContext(
        "TrxStateValue",
        MakeCallback(&LrWpanMeter::OnTransceiver<Transceiver>, PeekPointer(meter)));
    meter->m_link->TraceConnectWithoutContext(
        "Power",
        MakeCallback(&LrWpanMeter::OnPower, PeekPointer(meter)));
    // The MAC may have switched the receiver on already, and the PHY cannot be asked.
    meter->m_transceiver = wpan->GetMac()->GetRxOnWhenIdle() ? RadioState::IDLE : RadioState::SLEEP;
    meter->Update();
    device->AggregateObject(meter);
    return meter;
}

void
LrWpanMeter::DoDispose()
{
    m_stateCallback.Nullify();
    Object::DoDispose();
}

void
LrWpanMeter::OnPower(bool /* on */)
{
    Update();
}

void
LrWpanMeter::Update()
{
    m_timeIn[static_cast<size_t>(m_state)] = GetTimeIn(m_state);
    m_since = Simulator::Now();
    m_state = m_link->IsPowered() ? m_transceiver : RadioState::OFF;
    if (!m_stateCallback.IsNull())
    {
        m_stateCallback(m_state);
    }
}

uint32_t
LrWpanMeter::GetContext() const
{
    return m_context;
}

double
LrWpanMeter::GetTxPower() const
{
    return 0;
}

RadioState
LrWpanMeter::GetState()
{
    return m_state;
}

Time
LrWpanMeter::GetTimeIn(RadioState state)
{
    return m_timeIn[static_cast<size_t>(state)] +
           (state == m_state ? Simulator::Now() - m_since : Time());
}

void
LrWpanMeter::SetStateCallback(Callback<void, RadioState> callback)
{
    m_stateCallback = callback;
}

void
LrWpanMeter::SetBatteryEmpty(bool empty)
{
    m_link->SetBatteryEmpty(empty);
}

} // namespace ns3::wsn
