package script

import (
	"strconv"

	"go.starlark.net/syntax"
)

// instrumenter rewrites a parsed law so that calls, operators, slices and keys go through the hooks of meter.go.
// Each new node takes the position of what it stands for, so errors keep their lines.
type instrumenter struct {
	temporaries int
}

func (r *instrumenter) statements(list []syntax.Stmt) (rewritten []syntax.Stmt) {
	for _, statement := range list {
		switch s := statement.(type) {
		case *syntax.AssignStmt:
			rewritten = append(rewritten, r.assignment(s)...)
		case *syntax.DefStmt:
			r.parameters(s.Params)
			s.Body = r.statements(s.Body)
		case *syntax.ExprStmt:
			s.X = r.expression(s.X)
		case *syntax.IfStmt:
			s.Cond, s.True, s.False = r.expression(s.Cond), r.statements(s.True), r.statements(s.False)
		case *syntax.ForStmt:
			s.Vars, s.X, s.Body = r.expression(s.Vars), r.expression(s.X), r.statements(s.Body)
		case *syntax.WhileStmt:
			s.Cond, s.Body = r.expression(s.Cond), r.statements(s.Body)
		case *syntax.ReturnStmt:
			s.Result = r.expression(s.Result)
		}
		rewritten = append(rewritten, statement)
	}
	return rewritten
}

// assignment turns x op= y into x = op(x, y). It returns the statements that must come first,
// so that the parts of a target such as a[i] are still evaluated once.
func (r *instrumenter) assignment(s *syntax.AssignStmt) (before []syntax.Stmt) {
	s.LHS, s.RHS = r.expression(s.LHS), r.expression(s.RHS)
	if s.Op == syntax.EQ {
		return nil
	}
	// keep evaluates a part once, and returns a maker of references to its value.
	keep := func(part syntax.Expr) func() syntax.Expr {
		r.temporaries++
		name := hidden + strconv.Itoa(r.temporaries)
		reference := func() syntax.Expr { return &syntax.Ident{NamePos: s.OpPos, Name: name} }
		before = append(before, &syntax.AssignStmt{OpPos: s.OpPos, Op: syntax.EQ, LHS: reference(), RHS: part})
		return reference
	}
	var old syntax.Expr
	switch target := unparenthesised(s.LHS).(type) {
	case *syntax.Ident:
		old = &syntax.Ident{NamePos: target.NamePos, Name: target.Name}
	case *syntax.IndexExpr:
		container, key := keep(target.X), keep(target.Y)
		target.X, target.Y = container(), key()
		old = &syntax.IndexExpr{X: container(), Lbrack: target.Lbrack, Y: key(), Rbrack: target.Rbrack}
	case *syntax.DotExpr:
		old = &syntax.DotExpr{X: keep(target.X)(), Dot: target.Dot, NamePos: target.NamePos, Name: target.Name}
	default:
		return nil // Starlark refuses any other target
	}
	s.Op, s.RHS = syntax.EQ, binary(s.Op, s.OpPos, old, s.RHS)
	return before
}

func unparenthesised(e syntax.Expr) syntax.Expr {
	if inner, ok := e.(*syntax.ParenExpr); ok {
		return unparenthesised(inner.X)
	}
	return e
}

func (r *instrumenter) expression(expression syntax.Expr) syntax.Expr {
	switch e := expression.(type) {
	case *syntax.BinaryExpr:
		if e.X, e.Y = r.expression(e.X), r.expression(e.Y); e.Op != syntax.AND && e.Op != syntax.OR {
			return binary(e.Op, e.OpPos, e.X, e.Y)
		}
	case *syntax.CallExpr:
		r.arguments(e.Args)
		return hook(callHook, e.Lparen, append([]syntax.Expr{r.expression(e.Fn)}, e.Args...)...)
	case *syntax.SliceExpr:
		e.X, e.Lo, e.Hi, e.Step = r.expression(e.X), r.expression(e.Lo), r.expression(e.Hi), r.expression(e.Step)
		return hook(valueHook, e.Lbrack, e)
	case *syntax.IndexExpr:
		e.X, e.Y = r.expression(e.X), hook(valueHook, e.Lbrack, r.expression(e.Y))
	case *syntax.DictEntry:
		e.Key, e.Value = hook(valueHook, e.Colon, r.expression(e.Key)), r.expression(e.Value)
	case *syntax.UnaryExpr:
		if e.X = r.expression(e.X); e.Op != syntax.NOT {
			e.X = hook(valueHook, e.OpPos, e.X)
		}
	case *syntax.Comprehension:
		e.Body = r.expression(e.Body)
		r.clauses(e.Clauses)
	case *syntax.LambdaExpr:
		r.parameters(e.Params)
		e.Body = r.expression(e.Body)
	case *syntax.CondExpr:
		e.Cond, e.True, e.False = r.expression(e.Cond), r.expression(e.True), r.expression(e.False)
	case *syntax.DotExpr:
		e.X = r.expression(e.X)
	case *syntax.ParenExpr:
		e.X = r.expression(e.X)
	case *syntax.DictExpr:
		r.expressions(e.List)
	case *syntax.ListExpr:
		r.expressions(e.List)
	case *syntax.TupleExpr:
		r.expressions(e.List)
	}
	return expression
}

func (r *instrumenter) expressions(list []syntax.Expr) {
	for i, e := range list {
		list[i] = r.expression(e)
	}
}

func (r *instrumenter) clauses(list []syntax.Node) {
	for _, clause := range list {
		switch c := clause.(type) {
		case *syntax.ForClause:
			c.Vars, c.X = r.expression(c.Vars), r.expression(c.X)
		case *syntax.IfClause:
			c.Cond = r.expression(c.Cond)
		}
	}
}

// arguments rewrites a call's arguments. The parser gives name=value the form of an operator, which must stay.
func (r *instrumenter) arguments(list []syntax.Expr) {
	for i, argument := range list {
		if named, ok := argument.(*syntax.BinaryExpr); ok && named.Op == syntax.EQ {
			named.Y = r.expression(named.Y)
		} else {
			list[i] = r.expression(argument)
		}
	}
}

// parameters rewrites the default values of a function's parameters.
func (r *instrumenter) parameters(list []syntax.Expr) {
	for _, parameter := range list {
		if named, ok := parameter.(*syntax.BinaryExpr); ok {
			named.Y = r.expression(named.Y)
		}
	}
}

func binary(op syntax.Token, at syntax.Position, x, y syntax.Expr) syntax.Expr {
	return hook(binaryHook, at, &syntax.Literal{Token: syntax.INT, TokenPos: at, Value: int64(op)}, x, y)
}

func hook(name string, at syntax.Position, args ...syntax.Expr) syntax.Expr {
	return &syntax.CallExpr{Fn: &syntax.Ident{NamePos: at, Name: name}, Lparen: at, Args: args, Rparen: at}
}
