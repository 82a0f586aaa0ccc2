Attribute VB_Name = "PlannerFormulas"
' The cell formulas. Made from planner/excel/udfs.py by workbook_templates/build.py: do not edit.
Option Explicit

Public Function PLAN_SERVICE(reorder_point, orders_a_year, lead_time, Optional order_quantity, Optional order_sizes, Optional wait_days, Optional lead_time_sd) As Variant
    On Error GoTo failed
    PLAN_SERVICE = PlannerResult(XLPy.CallUDF("planner.excel.udfs", "PLAN_SERVICE", Array(reorder_point, orders_a_year, lead_time, order_quantity, order_sizes, wait_days, lead_time_sd), ThisWorkbook, Application.Caller))
    Exit Function
failed:
    PLAN_SERVICE = PlannerFailure(Err.Description)
End Function

Public Function PLAN_REORDER_POINT(target, orders_a_year, lead_time, Optional order_quantity, Optional order_sizes, Optional wait_days, Optional lead_time_sd) As Variant
    On Error GoTo failed
    PLAN_REORDER_POINT = PlannerResult(XLPy.CallUDF("planner.excel.udfs", "PLAN_REORDER_POINT", Array(target, orders_a_year, lead_time, order_quantity, order_sizes, wait_days, lead_time_sd), ThisWorkbook, Application.Caller))
    Exit Function
failed:
    PLAN_REORDER_POINT = PlannerFailure(Err.Description)
End Function

Public Function PLAN_NETWORK(depots, dc_lead_time, Optional dc_order_quantity, Optional dc_lead_time_sd, Optional model) As Variant
    On Error GoTo failed
    PLAN_NETWORK = PlannerResult(XLPy.CallUDF("planner.excel.udfs", "PLAN_NETWORK", Array(depots, dc_lead_time, dc_order_quantity, dc_lead_time_sd, model), ThisWorkbook, Application.Caller))
    Exit Function
failed:
    PLAN_NETWORK = PlannerFailure(Err.Description)
End Function

Public Function PLAN_NETWORK_SERVICE(depots, reorder_points, dc_reorder_point, dc_lead_time, Optional dc_order_quantity, Optional dc_lead_time_sd) As Variant
    On Error GoTo failed
    PLAN_NETWORK_SERVICE = PlannerResult(XLPy.CallUDF("planner.excel.udfs", "PLAN_NETWORK_SERVICE", Array(depots, reorder_points, dc_reorder_point, dc_lead_time, dc_order_quantity, dc_lead_time_sd), ThisWorkbook, Application.Caller))
    Exit Function
failed:
    PLAN_NETWORK_SERVICE = PlannerFailure(Err.Description)
End Function

Public Function PLAN_WAIT_CHANCE(days, depot, depots, reorder_points, dc_reorder_point, dc_lead_time, Optional dc_order_quantity, Optional dc_lead_time_sd) As Variant
    On Error GoTo failed
    PLAN_WAIT_CHANCE = PlannerResult(XLPy.CallUDF("planner.excel.udfs", "PLAN_WAIT_CHANCE", Array(days, depot, depots, reorder_points, dc_reorder_point, dc_lead_time, dc_order_quantity, dc_lead_time_sd), ThisWorkbook, Application.Caller))
    Exit Function
failed:
    PLAN_WAIT_CHANCE = PlannerFailure(Err.Description)
End Function

Public Function PLAN_SIMULATE(depots, reorder_points, dc_reorder_point, dc_lead_time, Optional dc_order_quantity, Optional dc_lead_time_sd, Optional years, Optional seed) As Variant
    On Error GoTo failed
    PLAN_SIMULATE = PlannerResult(XLPy.CallUDF("planner.excel.udfs", "PLAN_SIMULATE", Array(depots, reorder_points, dc_reorder_point, dc_lead_time, dc_order_quantity, dc_lead_time_sd, years, seed), ThisWorkbook, Application.Caller))
    Exit Function
failed:
    PLAN_SIMULATE = PlannerFailure(Err.Description)
End Function

Public Function PLAN_EOQ(units_a_year, order_cost, price, Optional holding_cost_rate) As Variant
    On Error GoTo failed
    PLAN_EOQ = PlannerResult(XLPy.CallUDF("planner.excel.udfs", "PLAN_EOQ", Array(units_a_year, order_cost, price, holding_cost_rate), ThisWorkbook, Application.Caller))
    Exit Function
failed:
    PLAN_EOQ = PlannerFailure(Err.Description)
End Function

Public Function PLAN_BEST_QUANTITY(target, orders_a_year, lead_time, order_cost, price, Optional holding_cost_rate, Optional order_sizes, Optional wait_days, Optional lead_time_sd) As Variant
    On Error GoTo failed
    PLAN_BEST_QUANTITY = PlannerResult(XLPy.CallUDF("planner.excel.udfs", "PLAN_BEST_QUANTITY", Array(target, orders_a_year, lead_time, order_cost, price, holding_cost_rate, order_sizes, wait_days, lead_time_sd), ThisWorkbook, Application.Caller))
    Exit Function
failed:
    PLAN_BEST_QUANTITY = PlannerFailure(Err.Description)
End Function

Public Function PLAN_WHY(cell As Range) As String
    PLAN_WHY = PlannerReason(cell.Cells(1, 1))
End Function

' The help in the Insert Function dialog.
Public Sub PlannerDescribeFormulas(Optional ByVal hiddenFromMacroList As Boolean)
    On Error Resume Next
    Describe "PLAN_SERVICE", "The share of orders that one location completes from the shelf, or within wait_days.", Array( _
        "The location orders at or below it. -1: when a customer asks.", _
        "Customer orders a year.", _
        "Calendar days from placing an order to having it in stock.", _
        "The location orders multiples of it. Default: 1.", _
        "Equally likely sizes of a customer's order: a range, or text as ""1; 1; 2"". Default: 1.", _
        "Days that a customer may wait. Default: 0, the fill rate.", _
        "The lead time's standard deviation, in days. Default: 0.")
    Describe "PLAN_REORDER_POINT", "The least reorder point with which one location meets a service target.", Array( _
        "The share of orders to be complete in time, such as 95%.", _
        "Customer orders a year.", _
        "Calendar days from placing an order to having it in stock.", _
        "The location orders multiples of it. Default: 1.", _
        "Equally likely sizes of a customer's order: a range, or text as ""1; 1; 2"". Default: 1.", _
        "Days that a customer may wait. Default: 0, the fill rate.", _
        "The lead time's standard deviation, in days. Default: 0.")
    Describe "PLAN_NETWORK", "A table of the reorder points of a DC and its depots, with the least stock in all.", Array( _
        "A range with headers: Depot, Orders a year and Lead time (days); if you like, also Order sizes, Order quantity, Target, Wait time (days) and Fixed reorder point.", _
        "Calendar days from the supplier to the DC.", _
        "The DC orders multiples of it. Default: 1.", _
        "That lead time's standard deviation. Default: 0.", _
        "exact, vNext, SVSL, AVSL, EVSL. Default: exact.")
    Describe "PLAN_NETWORK_SERVICE", "A table of the service that each depot gets from given reorder points.", Array( _
        "A range with headers: Depot, Orders a year and Lead time (days); if you like, also Order sizes, Order quantity, Target, Wait time (days) and Fixed reorder point.", _
        "A range with each depot's reorder point, in order.", _
        "The DC's reorder point.", _
        "Calendar days from the supplier to the DC.", _
        "The DC orders multiples of it. Default: 1.", _
        "That lead time's standard deviation. Default: 0.")
    Describe "PLAN_WAIT_CHANCE", "The chance that a customer of one depot waits at most so many days.", Array( _
        "The wait, in days. A range gives a chance for each.", _
        "The name of one of the depots.", _
        "A range with headers: Depot, Orders a year and Lead time (days); if you like, also Order sizes, Order quantity, Target, Wait time (days) and Fixed reorder point.", _
        "A range with each depot's reorder point, in order.", _
        "The DC's reorder point.", _
        "Calendar days from the supplier to the DC.", _
        "The DC orders multiples of it. Default: 1.", _
        "That lead time's standard deviation. Default: 0.")
    Describe "PLAN_SIMULATE", "A table of the simulated service, waits and stock that given reorder points lead to.", Array( _
        "A range with headers: Depot, Orders a year and Lead time (days); if you like, also Order sizes, Order quantity, Target, Wait time (days) and Fixed reorder point.", _
        "A range with each depot's reorder point, in order.", _
        "The DC's reorder point.", _
        "Calendar days from the supplier to the DC.", _
        "The DC orders multiples of it. Default: 1.", _
        "That lead time's standard deviation. Default: 0.", _
        "Years to simulate. Default: 1000.", _
        "The same seed gives the same result. Default: 1.")
    Describe "PLAN_EOQ", "The economic order quantity, as a whole number of at least 1.", Array( _
        "The yearly demand, in units.", _
        "The cost of one replenishment order.", _
        "The cost of one unit.", _
        "The yearly cost of holding stock, as a share of its value. Default: 25%.")
    Describe "PLAN_BEST_QUANTITY", "A table of the reorder point and order quantity that meet a target at the least cost.", Array( _
        "The share of orders to be complete in time, such as 95%.", _
        "Customer orders a year.", _
        "Calendar days from placing an order to having it in stock.", _
        "The cost of one replenishment order.", _
        "The cost of one unit.", _
        "The yearly cost of holding stock, as a share of its value. Default: 25%.", _
        "Equally likely sizes of a customer's order: a range, or text as ""1; 1; 2"". Default: 1.", _
        "Days that a customer may wait. Default: 0, the fill rate.", _
        "The lead time's standard deviation, in days. Default: 0.")
    Describe "PLAN_WHY", "The reason why a PLAN_ formula gives an error.", Array( _
        "The cell that shows the error.")
End Sub

Private Sub Describe(ByVal formulaName As String, ByVal summary As String, ByVal helps As Variant)
#If Mac Then
#Else
    Application.MacroOptions Macro:=PlannerMacro(formulaName), Description:=summary, _
        Category:="planner", ArgumentDescriptions:=helps
#End If
End Sub
